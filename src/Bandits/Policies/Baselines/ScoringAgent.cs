namespace PsOrleans.Bandits;

/// <summary>A baseline's agent that gives each offered arm a score from its counts, and plays the largest.</summary>
internal abstract class ScoringAgent(ArmCounts counts, RewardScale scale) : Agent(counts.Plays.Length)
{
    private readonly double[] _scores = new double[counts.Plays.Length];

    public ArmCounts Counts => counts;

    public abstract void Score(ReadOnlySpan<int> offered, Span<double> scores);

    protected override void Reset() => counts.Reset();

    protected internal override int Choose(ReadOnlySpan<int> offered)
    {
        Score(offered, _scores);
        return Largest(_scores, offered);
    }

    protected internal override void Learn(int arm, double reward) => counts.Add(arm, scale.Of(reward));
}

/// <summary>Draws from Beta(1 + S, 1 + N − S).</summary>
internal sealed class BetaAgent(ArmCounts counts, RewardScale scale) : ScoringAgent(counts, scale)
{
    public override void Score(ReadOnlySpan<int> offered, Span<double> scores) => Counts.Draw(Rng, offered, scores);
}

/// <summary>S/N + √(weight · ln ΣN / N). An arm with no count comes first.</summary>
internal sealed class UcbAgent(ArmCounts counts, double weight, RewardScale scale) : ScoringAgent(counts, scale)
{
    public const double MinCount = 1e-200;

    public override void Score(ReadOnlySpan<int> offered, Span<double> scores)
    {
        var plays = Counts.Plays;
        var sums = Counts.Sums;
        var width = weight * Math.Log(Counts.Total);
        foreach (var arm in offered)
        {
            scores[arm] =
                plays[arm] > MinCount ? (sums[arm] / plays[arm]) + Math.Sqrt(width / plays[arm]) : double.PositiveInfinity;
        }
    }
}
