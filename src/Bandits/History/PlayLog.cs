using MathNet.Numerics.Statistics;

namespace PsOrleans.Bandits;

/// <summary>A bandit's past plays, oldest first. Each row is a step.</summary>
/// <param name="Arms">The arms' names.</param>
/// <param name="Played">Each row's arm.</param>
/// <param name="Rewards">Each row's reward, or NaN if none came.</param>
/// <param name="Probabilities">
/// The probability with which each row's arm was chosen, or none at all if they were not read.
/// </param>
internal sealed record PlayLog(
    IReadOnlyList<string> Arms, Memory<int> Played, Memory<double> Rewards, Memory<double> Probabilities)
{
    /// <summary>Each row's arms on offer, in ascending order, or null where all were. Empty if the log does not say.</summary>
    public Memory<int[]?> Offers { get; init; }

    public int Rows => Played.Length;

    /// <summary>The statistics of the rewards that came.</summary>
    public RunningStatistics Received =>
        field ??= new(Enumerable.Range(0, Rows).Select(row => Rewards.Span[row]).Where(reward => !double.IsNaN(reward)));
}
