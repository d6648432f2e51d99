using PsOrleans.Bandits;

namespace PsOrleans.Contracts;

/// <summary>
/// Names a run's coordinator and its stored work. A live run draws other random numbers, so it has work of its own.
/// </summary>
internal static class RunKey
{
    private const string Live = "live-";
    private const string Fine = "-fine";
    private const int ShortHashLength = 10;

    public static string Of(Experiment experiment, bool isLive) =>
        isLive ? Live + experiment.Fingerprint : experiment.Fingerprint;

    /// <summary>The key of a run whose shards are finer than those that the first release stored under the plain key.</summary>
    public static string WithFineShards(string key) => key + Fine;

    /// <summary>Enough of a key to tell it from any other.</summary>
    public static string Short(string key) => key[..((IsLive(key) ? Live.Length : 0) + ShortHashLength)];

    public static bool IsLive(string key) => key.StartsWith(Live, StringComparison.Ordinal);
}
