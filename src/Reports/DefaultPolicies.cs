using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>The policies that are compared on a user's file, unless others are named. None needs a parameter.</summary>
internal static class DefaultPolicies
{
    private static readonly Policy[] Usual =
        [new PredictiveUcb(), new PredictiveSampling(), new ThompsonSampling(), new Greedy(), new UniformRandom()];

    public static IReadOnlyList<Policy> For(bool hasContexts, int arms) =>
        Personalising.WithPlainPolicies(Usual, hasContexts, arms);
}
