using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>Says how fast a file's arms drift, and what to do next.</summary>
internal sealed class FitSentences(FileAnalysis analysis, IReadOnlyList<DriftFit> fits)
{
    private readonly Terms _terms = analysis.Terms;

    public static string WhyNoHalfLife(FileAnalysis analysis, DriftFit fit)
    {
        if (analysis.History.IsUnordered)
            return "order unknown";
        return fit.Verdict == Verdict.TooFew ? "too few to tell" : "no drift seen";
    }

    public Conclusion Conclude(AgentBodies bodies)
    {
        var arms = new ArmSentences(analysis);
        string?[] advice =
        [
            Advice(arms.HasClearBest),
            fits.Count > AgentBodies.MaxArms ? $"It gets the {AgentBodies.MaxArms:N0} arms that may be best." : null,
            bodies.StartsAtLastChange ? "It gets only the rewards since the change." : null,
        ];
        return new Conclusion(arms.All(), [Drift(), GainSentences.Quick(analysis)], advice);
    }

    /// <summary>A few words on an arm's drift, for the title of its plot.</summary>
    public string Caption(DriftFit fit) =>
        fit.HalfLife is { } halfLife ? $"half-life {Length(halfLife.Estimate)}" : WhyNoHalfLife(analysis, fit);

    // A half-life shorter than a step cannot be measured.
    private string Length(double steps) => (steps, analysis.History.SecondsPerStep) switch
    {
        ( < 1, { } seconds) => $"under {Numbers.Duration(seconds)}",
        ( < 1, null) => $"under a {_terms.Step}",
        (_, { } seconds) => Numbers.Duration(steps * seconds),
        _ => $"{Numbers.Rough(steps)} {_terms.Step}s",
    };

    private string? Drift()
    {
        var drifting = Enumerable.Range(0, fits.Count).Where(arm => fits[arm].HalfLife is not null).ToList();
        if (drifting.Count == 0)
            return fits.Any(fit => fit.Verdict == Verdict.NoDrift) ? "No arm's rewards are seen to drift." : null;

        var lengths = drifting.Select(arm => fits[arm].HalfLife!.Estimate).Order().Select(Length).Distinct().ToList();
        var halfLives = lengths.Count == 1 ? $"a half-life of {lengths[0]}" : $"half-lives from {lengths[0]} to {lengths[^1]}";
        return $"The rewards of {_terms.Arms(drifting)} drift, with {halfLives}.";
    }

    private string Advice(bool hasClearBest)
    {
        var comparison = analysis.Comparison;
        if (comparison.Regimes.Count != 1 || fits.Any(fit => fit.HalfLife is not null))
            return "Next, start an agent from this file, which follows the best arm as the rewards move.";
        return hasClearBest
            ? $"Next, use {_terms.Arm(comparison.Current.TopArm)}, or start an agent, which would notice a change."
            : "Next, gather more data, or start an agent from this file, which goes on learning as it plays.";
    }
}
