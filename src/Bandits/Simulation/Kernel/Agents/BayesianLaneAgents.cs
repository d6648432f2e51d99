using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary><see cref="BayesianAgent"/> for a block of trials. A subclass chooses from the belief.</summary>
internal abstract unsafe class BayesianLaneAgent<T>(TrialBlock<T> block, LaneBelief<T> belief) : LaneAgent<T>(block)
    where T : unmanaged, ILanes<T>
{
    public sealed override LaneBelief<T> Belief => belief;

    [MethodImpl(Lanes.Loop)]
    public sealed override void Learn(T* rewards) => belief.Learn(Played, rewards);

    protected sealed override void Reset() => belief.Reset();
}

/// <summary>Plays <see cref="PredictiveSampling"/>, whose draws are durable, or <see cref="ThompsonSampling"/>.</summary>
internal sealed class SamplingLaneAgent<T>(TrialBlock<T> block, LaneBelief<T> belief, bool durable)
    : BayesianLaneAgent<T>(block, belief)
    where T : unmanaged, ILanes<T>
{
    [MethodImpl(Lanes.Loop)]
    public override void Choose()
    {
        Belief.DrawScores(Uniforms, Played, durable);
        PlayBest(Played, Block.Goal);
    }
}

/// <summary>Plays <see cref="Greedy"/>.</summary>
internal sealed class GreedyLaneAgent<T>(TrialBlock<T> block, LaneBelief<T> belief) : BayesianLaneAgent<T>(block, belief)
    where T : unmanaged, ILanes<T>
{
    [MethodImpl(Lanes.Loop)]
    public override void Choose() => PlayBest(Belief.Means(), Block.Goal);
}

/// <summary>Plays <see cref="PredictiveUcb"/>.</summary>
internal sealed unsafe class PredictiveUcbLaneAgent<T>(TrialBlock<T> block, IndependentLaneBelief<T> belief, double bonus)
    : BayesianLaneAgent<T>(block, belief)
    where T : unmanaged, ILanes<T>
{
    private readonly IndependentLaneBelief<T> _belief = belief;
    private readonly double[] _widths = [.. Enumerable.Range(0, block.Arms).Select(belief.UcbWidth)];

    [MethodImpl(Lanes.Loop)]
    public override void Choose()
    {
        var maxWidth = PredictiveUcb.Width(Block.Step + 1);
        var means = _belief.Means();
        for (var arm = 0; arm < _widths.Length; arm++)
        {
            T* scores = Played[arm];
            _belief.DurableSds(arm, scores);
            var sds = T.Of(Block.Goal.Sign() * bonus * double.MinNative(_widths[arm], maxWidth));
            for (nint i = 0; i < Lanes<T>.Row; i++)
                scores[i] = T.Fma(sds, scores[i], means[arm][i]);
        }

        PlayBest(Played, Block.Goal);
    }
}

/// <summary>Plays <see cref="PredictiveIds"/>.</summary>
internal sealed unsafe class IdsLaneAgent<T>(TrialBlock<T> block, IndependentLaneBelief<T> belief)
    : BayesianLaneAgent<T>(block, belief)
    where T : unmanaged, ILanes<T>
{
    private readonly IndependentLaneBelief<T> _belief = belief;
    private readonly LaneStream<T> _normals = block.Normals(Purpose.Policy, draws: 1);
    private readonly Rows<T> _durableVariances = block.NewRows(block.Arms);
    private readonly Rows<T> _rewardVariances = block.NewRows(block.Arms);
    private readonly IdsArm<T>[] _arms = new IdsArm<T>[block.Arms];

    [MethodImpl(Lanes.Loop)]
    public override void Choose()
    {
        for (var arm = 0; arm < _arms.Length; arm++)
            _belief.Variances(arm, _durableVariances[arm], _rewardVariances[arm]);

        T* normals = _normals.Draws.Start;
        var means = _belief.Means();
        var sign = T.Of(Block.Goal.Sign());
        for (nint i = 0; i < Lanes<T>.Row; i++)
        {
            for (var arm = 0; arm < _arms.Length; arm++)
                _arms[arm] = IdsRule.Arm(sign * means[arm][i], _durableVariances[arm][i], _rewardVariances[arm][i]);
            IdsRule.Score(_arms.AsSpan(), IdsRule.Excess<T>(_arms), normals[i]);
            for (var arm = 0; arm < _arms.Length; arm++)
                Played[arm][i] = _arms[arm].Score;
        }

        PlayBest(Played, Goal.Maximize);
    }
}
