using System.Buffers;
using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>
/// Information-directed sampling with the paper's ratio. It mixes the two arms that minimise Δ²/g, where Δ is the expected
/// shortfall from the best predictive draw, and g what a reward tells of the future.
/// </summary>
[Kind("pids")]
public sealed record PredictiveIds : BayesianPolicy
{
    // The draws behind the expected best one, where the arms are not independent.
    private const int Samples = 32;

    internal override bool Hedges => true;

    /// <inheritdoc/>
    protected internal override void Score(Belief belief, in Turn turn, Span<double> scores)
    {
        // The rule is written once, for lanes. Here every lane holds the same trial.
        var offered = turn.Offered;
        var sign = turn.Goal.Sign();
        var rented = ArrayPool<IdsArm<NativeLanes>>.Shared.Rent(offered.Length);
        var arms = rented.AsSpan(0, offered.Length);
        for (var i = 0; i < arms.Length; i++)
        {
            var (arm, doubt) = (offered[i], belief.BlindSpot(offered[i]));
            arms[i] = IdsRule.Arm(
                Lane(sign * belief.Mean(arm)),
                Lane(belief.DurableVariance(arm) + doubt),
                Lane(belief.Variance(arm) + doubt + belief.NoiseVariance(arm)));
        }

        var excess = belief.ArmsAreIndependent ? IdsRule.Excess<NativeLanes>(arms) : Lane(SampledExcess(belief, turn, scores));
        IdsRule.Score(arms, excess, Lane(turn.Rng.NextNormal()));
        for (var i = 0; i < arms.Length; i++)
            scores[offered[i]] = sign * Unsafe.As<NativeLanes, double>(ref arms[i].Score);
        ArrayPool<IdsArm<NativeLanes>>.Shared.Return(rented);
    }

    private static NativeLanes Lane(double value) => NativeLanes.Of(value);

    private static double SampledExcess(Belief belief, in Turn turn, Span<double> draws)
    {
        var (sign, leader, sum) = (turn.Goal.Sign(), turn.Offered[0], 0.0);
        foreach (var arm in turn.Offered)
            leader = sign * belief.Mean(arm) > sign * belief.Mean(leader) ? arm : leader;
        for (var sample = 0; sample < Samples; sample++)
        {
            belief.DrawDurable(turn.Rng, draws);
            var excess = 0.0;
            foreach (var arm in turn.Offered)
                excess = Math.Max(excess, sign * (draws[arm] - draws[leader]));
            sum += excess;
        }

        return sum / Samples;
    }
}
