namespace PsOrleans.Bandits;

/// <summary>Whether deciding from a log's contexts would have paid.</summary>
/// <param name="Policy">
/// A policy that uses them: <c>ps</c>, if it was evaluated both ways, and otherwise the first that was.
/// </param>
/// <param name="Against">The best of the policies that do not.</param>
/// <param name="Difference">The first one's doubly robust estimate less the second's, paired row by row.</param>
/// <param name="IsReliable">Whether the log covers both policies, with enough plays on which they differ.</param>
/// <param name="Pays">Whether it is reliable, and the whole 95% interval lies on the better side of 0.</param>
internal sealed record Personalising(string Policy, string Against, Estimate Difference, bool IsReliable, bool Pays)
{
    /// <summary>The name of the default policy that ignores contexts.</summary>
    public const string PlainPolicy = "ps-no-context";

    /// <summary>Adds to the default policies those that show what context is worth, if the data has any.</summary>
    public static IReadOnlyList<Policy> WithPlainPolicies(IReadOnlyList<Policy> defaults, bool hasContexts, int arms) =>
        hasContexts && arms <= AutoModel.MaxArms
            ? [.. defaults, new PredictiveSampling { Name = PlainPolicy, Assume = new AutoModel() }]
            : defaults;

    public static Personalising? Of(
        IReadOnlyList<Policy> policies, IReadOnlyList<Evaluation> results, LogScorer scorer, Goal goal)
    {
        var estimated = Enumerable.Range(0, policies.Count).Where(index => results[index].Dr is not null).ToList();
        var plain = estimated.FindAll(index => !results[index].UsesContext);

        // The policy is picked before its result is known, since the best of several would be biased upwards.
        var candidates = estimated
            .Where(index => results[index].UsesContext && plain.Any(other => policies[other].Kind == policies[index].Kind))
            .OrderBy(index => policies[index] is not PredictiveSampling)
            .ToList();
        if (candidates is not [var policy, ..])
            return null;

        var against = plain.MaxBy(index => goal.Sign() * results[index].Dr!.Value.Mean);
        var difference = scorer.Difference(policy, against);
        var size = scorer.DisagreementSize(policy, against);
        var isReliable =
            scorer.Policies[policy].IsCovered && scorer.Policies[against].IsCovered && size >= PolicyScores.MinEffectiveRows;
        var pays = isReliable && goal.Sign() * difference.Mean > Estimate.Reach95((long)size) * difference.Se;
        return new Personalising(results[policy].Policy, results[against].Policy, difference, isReliable, pays);
    }
}
