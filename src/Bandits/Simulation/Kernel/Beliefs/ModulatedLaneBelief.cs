using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary><see cref="ModulatedBelief"/> for a block of trials whose rewards are 0 or 1.</summary>
internal sealed unsafe class ModulatedLaneBelief<T> : IndependentLaneBelief<T>
    where T : unmanaged, ILanes<T>
{
    private readonly ModulatedParameters[] _parameters;
    private readonly LaneFilter<T>[] _arms;
    private readonly Rows<T> _means;
    private readonly T* _everyTrial;
    private readonly T* _rewardVariances;

    public ModulatedLaneBelief(TrialBlock<T> block, ModulatedParameters[] arms)
    {
        var work = block.NewRows(FiniteLaneFilter<T>.WorkRows);
        _parameters = arms;
        _arms = Array.ConvertAll<ModulatedParameters, LaneFilter<T>>(arms, arm =>
            arm.IsCoin ? new CoinLaneFilter<T>(block, arm, work) : new FiniteLaneFilter<T>(block, arm, work));
        _means = block.NewRows(arms.Length);
        _rewardVariances = block.NewRow();
        _everyTrial = block.NewRow();
        new Span<long>(_everyTrial, T.Block).Fill(-1);
    }

    public override void Reset() => Array.ForEach(_arms, arm => arm.Reset());

    [MethodImpl(Lanes.Loop)]
    public override Rows<T> Means()
    {
        for (var arm = 0; arm < _arms.Length; arm++)
            _arms[arm].Mean(_means[arm]);
        return _means;
    }

    public override double UcbWidth(int arm) => PredictiveUcb.Width(1 / _parameters[arm].Redraw);

    [MethodImpl(Lanes.Loop)]
    public override void Variances(int arm, T* durable, T* total)
    {
        T* means = _means[arm];
        _arms[arm].Mean(means);
        _arms[arm].Variance(means, total);
        _arms[arm].DurableVariance(means, total, durable);
        for (nint i = 0; i < Lanes<T>.Row; i++)
            total[i] += T.Max((means[i] * (T.Of(1.0) - means[i])) - total[i], default);
    }

    [MethodImpl(Lanes.Loop)]
    public override void DurableSds(int arm, T* sds)
    {
        Variances(arm, sds, _rewardVariances);
        for (nint i = 0; i < Lanes<T>.Row; i++)
            sds[i] = T.Sqrt<double>(sds[i]);
    }

    [MethodImpl(Lanes.Loop)]
    public override void DrawScores(LaneGenerator<T> uniforms, Rows<T> draws, bool durable)
    {
        for (var arm = 0; arm < _arms.Length; arm++)
        {
            if (!durable || _parameters[arm].RevealsAll)
                _arms[arm].Draw(uniforms, draws[arm]);
            else if (_parameters[arm].RevealsNothing)
                _arms[arm].Mean(draws[arm]);
            else
                _arms[arm].DrawDurable(uniforms, draws[arm]);
        }
    }

    [MethodImpl(Lanes.Loop)]
    public override void Learn(Rows<T> played, T* rewards)
    {
        for (var arm = 0; arm < _arms.Length; arm++)
        {
            if (Lanes<T>.Any(played[arm]))
                _arms[arm].Update(played[arm], rewards);
            _arms[arm].Drift();
        }
    }

    [MethodImpl(Lanes.Loop)]
    public override void LearnAll(Rows<T> rewards)
    {
        for (var arm = 0; arm < _arms.Length; arm++)
        {
            _arms[arm].Update(_everyTrial, rewards[arm]);
            _arms[arm].Drift();
        }
    }
}
