using System.Buffers;
using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>
/// Information-directed sampling for drifting arms. It randomises between two arms so as to minimise Δ²/g. Here Δ is the expected
/// regret against the best predictive draw, and g is the information that a reward gives about future rewards.
/// </summary>
[Kind("pids")]
public sealed record PredictiveIds : BayesianPolicy
{
    // The draws behind the expected best one, where the arms are not independent.
    private const int Samples = 32;

    internal override bool UsesForcedExploration => true;

    internal override int RevisionWith(Model believed) => believed.DurableVarianceRevision;

    /// <inheritdoc/>
    protected internal override void Score(Belief belief, in Turn turn, Span<double> scores)
    {
        var (arms, excess) = Prepare(belief, turn, scores);
        Score(arms, excess, turn.Rng.NextNormal(), turn, scores);
        ArrayPool<IdsArm<NativeLanes>>.Shared.Return(arms);
    }

    // The mixture's two arms are those that the lowest and the highest draw pick.
    internal override void AddPropensities(ServedBelief belief, in Turn turn, Span<double> probabilities)
    {
        Span<double> scores = stackalloc double[probabilities.Length];
        var (arms, excess) = Prepare(belief, turn, scores);
        var partner = Score(arms, excess, normal: -Gaussian.MaxTailArgument, turn, scores);
        Propensities.AddForBest(scores, turn, partner, probabilities);
        Score(arms, excess, normal: Gaussian.MaxTailArgument, turn, scores);
        Propensities.AddForBest(scores, turn, 1 - partner, probabilities);
        ArrayPool<IdsArm<NativeLanes>>.Shared.Return(arms);
    }

    // The rule is written once, for lanes. Here every lane holds the same trial.
    private static (IdsArm<NativeLanes>[] Rented, NativeLanes Excess) Prepare(Belief belief, in Turn turn, Span<double> draws)
    {
        var offered = turn.Offered;
        var arms = ArrayPool<IdsArm<NativeLanes>>.Shared.Rent(offered.Length);
        for (var i = 0; i < offered.Length; i++)
        {
            var arm = offered[i];
            var biasVariance = belief.SelectionBiasVariance(arm);
            var durable = belief.DurableVariance(arm) + biasVariance;
            var pendingVariance = durable * (1 - turn.VarianceShareAfterPending(belief, arm));
            arms[i] = IdsRule.Arm(
                Broadcast(turn.Goal.Sign() * belief.Mean(arm)),
                Broadcast(durable - pendingVariance),
                Broadcast(belief.Variance(arm) + biasVariance + belief.NoiseVariance(arm) - pendingVariance));
        }

        return belief.ArmsAreIndependent
            ? (arms, IdsRule.Excess<NativeLanes>(arms.AsSpan(0, offered.Length)))
            : (arms, Broadcast(SampledExcess(belief, turn, draws)));
    }

    private static double Score(IdsArm<NativeLanes>[] arms, NativeLanes excess, double normal, in Turn turn, Span<double> scores)
    {
        var partner = IdsRule.Score(arms.AsSpan(0, turn.Offered.Length), excess, Broadcast(normal));
        for (var i = 0; i < turn.Offered.Length; i++)
            scores[turn.Offered[i]] = turn.Goal.Sign() * Unsafe.As<NativeLanes, double>(ref arms[i].Score);
        return Unsafe.As<NativeLanes, double>(ref partner);
    }

    private static NativeLanes Broadcast(double value) => NativeLanes.Of(value);

    private static double SampledExcess(Belief belief, in Turn turn, Span<double> draws)
    {
        var sign = turn.Goal.Sign();
        var leader = turn.Offered[0];
        var sum = 0.0;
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
