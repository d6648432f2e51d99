namespace PsOrleans.Bandits;

/// <summary>
/// The tuning constants of <c>contextual</c>. Variances are those of a score, which is the log-odds for clicks. Stored weights
/// were learned with these variances and bins, so a change to those needs new tables.
/// </summary>
internal sealed record ContextualConstants
{
    public static ContextualConstants Default { get; } = new();

    /// <summary>The largest variance that a group's weights may have.</summary>
    public double LargestVariance { get; init; } = 3;

    /// <summary>Each variance over the next smaller one.</summary>
    public double VarianceRatio { get; init; } = 10;

    /// <summary>The prior odds that a group's weights are zero.</summary>
    public double ZeroOdds { get; init; } = 1;

    /// <summary>The same for the groups of arms' main effects, which do not depend on the context.</summary>
    public double ArmZeroOdds { get; init; } = 0.2;

    /// <summary>The prior odds of each variance against the next smaller one.</summary>
    public double LargerOdds { get; init; } = 0.4;

    /// <summary>The prior odds of each half-life against no drift, for the same variance.</summary>
    public double DriftOdds { get; init; } = 0.08;

    /// <summary>A group's n-th reward moves its posterior back to the prior by this over n.</summary>
    public double Forgetting { get; init; } = 0.1;

    /// <summary>The most by which one reward's error can change the log-odds of a hypothesis.</summary>
    public double MaxLogLikelihoodRatio { get; init; } = 3;

    /// <summary>The prior variance of the level that all scores share.</summary>
    public double LevelVariance { get; init; } = 4;

    /// <summary>How many bins a standard deviation of a number's logarithm has.</summary>
    public double BinsPerSd { get; init; } = 2;

    /// <summary>The share of the durable variance that predictive sampling draws from.</summary>
    public double DrawShare { get; init; } = 0.17;

    /// <summary>After n rewards, a play is at random with a probability of this over √n.</summary>
    public double Exploration { get; init; } = 0.4;
}
