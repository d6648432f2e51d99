namespace PsOrleans.Bandits;

/// <summary>The one setting of <c>contextual</c>. Variances are those of a score, which is the log-odds for clicks.</summary>
internal sealed record ContextualConstants
{
    public static ContextualConstants Default { get; } = new();

    /// <summary>The three variances that a group's weights may have.</summary>
    public double SmallVariance { get; init; } = 0.03;

    public double MediumVariance { get; init; } = 0.3;

    public double LargeVariance { get; init; } = 3;

    /// <summary>The prior odds that a group's weights are zero.</summary>
    public double ZeroOdds { get; init; } = 1;

    /// <summary>The prior odds of each variance against the next smaller one.</summary>
    public double LargerOdds { get; init; } = 0.32;

    /// <summary>The prior odds of the slowest drift against none.</summary>
    public double DriftOdds { get; init; } = 0.25;

    /// <summary>The prior odds of each drift against the next slower one.</summary>
    public double FasterOdds { get; init; } = 1;

    /// <summary>A group's n-th reward moves its posterior back to the prior by this over n.</summary>
    public double Forgetting { get; init; } = 0.1;

    /// <summary>One reward changes the log-odds of a hypothesis by about this at most.</summary>
    public double MaxEvidence { get; init; } = 3;

    /// <summary>The prior variance of the level that all scores share.</summary>
    public double LevelVariance { get; init; } = 4;

    /// <summary>The value of a number's term at one standard deviation from its mean.</summary>
    public double SlopeScale { get; init; } = 1;

    /// <summary>The value of the term of a number's bin.</summary>
    public double BinScale { get; init; } = 1;

    public double BinsPerSd { get; init; } = 2;

    /// <summary>The value of a slot's term.</summary>
    public double SlotScale { get; init; } = 2;

    /// <summary>The share of the durable variance that predictive sampling draws from.</summary>
    public double DrawVariance { get; init; } = 0.25;

    /// <summary>After n rewards, a play is at random with a probability of this over √n.</summary>
    public double Exploration { get; init; } = 0.25;
}
