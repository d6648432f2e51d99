using MathNet.Numerics.Statistics;

namespace PsOrleans.Bandits;

/// <summary>
/// A bandit's past plays, oldest first. Each row is one play and one step, unless it has <see cref="Counts"/>. A member that is
/// empty was not in the file; any other has an item for each row.
/// </summary>
/// <param name="Arms">The arms' names.</param>
/// <param name="Played">Each row's arm.</param>
/// <param name="Rewards">Each row's reward, or NaN if none came. With <see cref="Counts"/> it is the mean of its plays.</param>
/// <param name="Probabilities">
/// The probability with which each row's arm was chosen, or none at all if they were not read.
/// </param>
internal sealed record PlayLog(
    IReadOnlyList<string> Arms, Memory<int> Played, Memory<double> Rewards, Memory<double> Probabilities)
{
    /// <summary>Each row's arms on offer, in ascending order, or null where all were. Empty if the log does not say.</summary>
    public Memory<int[]?> Offers { get; init; }

    /// <summary>
    /// For totals, how many plays each row stands for: a whole number from 1. They are those of its period alone, never running
    /// totals. Totals always have <see cref="Periods"/>. Unless probabilities were read, an arm has at most one row in a period.
    /// </summary>
    public Memory<double> Counts { get; init; }

    /// <summary>
    /// For totals, the standard deviation of each row's plays about their mean, with the count as its divisor. Empty if the file
    /// does not say: then <see cref="HasBinaryTotals"/> tells whether it follows from the mean.
    /// </summary>
    public Memory<double> Spreads { get; init; }

    /// <summary>
    /// Whether these are totals of successes, so that each play earned 0 or 1 and its variance is mean × (1 − mean).
    /// </summary>
    public bool HasBinaryTotals { get; init; }

    /// <summary>
    /// For a log that was sampled, how many plays like it each row stands for: a number above 0. Unlike a count, a weight adds no
    /// information, since only the one play was seen.
    /// </summary>
    public Memory<double> Weights { get; init; }

    /// <summary>
    /// For totals, each row's period. Periods count from 0 with no gaps, and never fall. The order of a period's rows means
    /// nothing. Totals with no time are all in period 0.
    /// </summary>
    public Memory<int> Periods { get; init; }

    /// <summary>For a log with rankings, each row's place in its ranking, from 1 at the top. A lone decision has 1.</summary>
    public Memory<int> Slots { get; init; }

    /// <summary>Each row's context, with the arms that had features, or null if the log has neither.</summary>
    public ContextTable? Contexts { get; init; }

    public int Rows => Played.Length;

    public bool IsTotals => !Counts.IsEmpty;

    /// <summary>Whether it tells how much single rewards vary. Totals of amounts may not.</summary>
    public bool ShowsNoise => !IsTotals || HasBinaryTotals || !Spreads.IsEmpty;

    /// <summary>How many plays all rows stand for.</summary>
    public double Plays => IsTotals ? Enumerable.Range(0, Rows).Sum(CountAt) : Rows;
    /// <summary>The statistics of the rewards that came, with each row counted once whatever its count or weight.</summary>
    public RunningStatistics Received =>
        field ??= new(Enumerable.Range(0, Rows).Select(row => Rewards.Span[row]).Where(reward => !double.IsNaN(reward)));

    public double CountAt(int row) => IsTotals ? Counts.Span[row] : 1;

    public double WeightAt(int row) => Weights.IsEmpty ? 1 : Weights.Span[row];

    public int SlotAt(int row) => Slots.IsEmpty ? 1 : Slots.Span[row];

    /// <summary>The variance of a row's plays about their mean, or 0 if the log does not give it.</summary>
    public double VarianceAt(int row)
    {
        if (HasBinaryTotals)
            return Rewards.Span[row] * (1 - Rewards.Span[row]);
        return Spreads.IsEmpty ? 0 : Spreads.Span[row] * Spreads.Span[row];
    }
}
