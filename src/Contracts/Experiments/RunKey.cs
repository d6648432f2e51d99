using PsOrleans.Bandits;

namespace PsOrleans.Contracts;

/// <summary>Names a run's coordinator and its stored work. A live run meets other random numbers, so it has work of its own.</summary>
internal static class RunKey
{
    private const string Live = "-live";

    public static string Of(Experiment experiment, bool isLive) => isLive ? experiment.Fingerprint + Live : experiment.Fingerprint;

    public static bool IsLive(string key) => key.EndsWith(Live, StringComparison.Ordinal);
}
