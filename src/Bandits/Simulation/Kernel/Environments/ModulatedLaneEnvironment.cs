using System.Numerics;
using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>A <see cref="ModulatedModel"/> for a block of trials. Lanes find the redraws, which are made one by one.</summary>
internal sealed unsafe class ModulatedLaneEnvironment<T>(TrialBlock<T> block, ModulatedParameters[] arms)
    : LaneEnvironment<T>(block)
    where T : unmanaged, ILanes<T>
{
    private readonly Rng[] _drifts = [.. Enumerable.Range(0, T.Block).Select(_ => new Rng(0))];

    // The step of each arm's next redraw.
    private readonly Rows<T> _redraws = block.NewRows(arms.Length);

    [MethodImpl(Lanes.Loop)]
    public override void Advance()
    {
        if (Block.Step == 1)
            Start();

        double step = Block.Step;
        for (var arm = 0; arm < arms.Length; arm++)
        {
            T* redraws = _redraws[arm];
            var dueLanes = 0u;
            for (var i = 0; i < Lanes<T>.Row; i++)
                dueLanes |= T.Bits(T.Equal(redraws[i], T.Of(step))) << (i * T.Count);
            if (dueLanes != 0)
                Redraw(arm, dueLanes, step);
        }
    }

    private void Start()
    {
        for (var lane = 0; lane < T.Block; lane++)
            _drifts[lane].Reset(Block.Plan.Key(Block.FirstTrial + lane, Purpose.Drift));
        Lanes<T>.Fill(_redraws.Start, 1, arms.Length);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Redraw(int arm, uint lanes, double step)
    {
        var parameters = arms[arm];
        var means = (double*)Means[arm];
        var redraws = (double*)_redraws[arm];
        for (; lanes != 0; lanes &= lanes - 1)
        {
            var lane = BitOperations.TrailingZeroCount(lanes);
            means[lane] = parameters.Draw(_drifts[lane]);
            redraws[lane] = step + 1 + parameters.DrawWait(_drifts[lane]);
        }
    }
}
