using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>A <see cref="PiecewiseModel"/> whose amounts have no spread, for a block of trials.</summary>
internal sealed unsafe class PiecewiseLaneEnvironment<T>(TrialBlock<T> block, IReadOnlyList<Segment> segments)
    : LaneEnvironment<T>(block)
    where T : unmanaged, ILanes<T>
{
    private readonly double[] _probabilities = new double[block.Arms];
    private readonly double[] _amounts = new double[block.Arms];
    private int _nextSegment;
    private long _nextStart;

    public override void Advance()
    {
        if (Block.Step == 1)
            _nextSegment = 0;
        else if (Block.Step < _nextStart)
            return;

        var segment = segments[_nextSegment];
        _nextSegment++;
        _nextStart = Block.Step + segment.Steps;
        for (var arm = 0; arm < _amounts.Length; arm++)
        {
            _probabilities[arm] = segment.Means[arm];
            _amounts[arm] = segment.Amounts?[arm] ?? 1;
            Lanes<T>.Fill(Means[arm], _probabilities[arm] * _amounts[arm]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void DrawRewards(T* noise, int stride, Rows<T> rewards)
    {
        for (var arm = 0; arm < _amounts.Length; arm++, noise += stride)
        {
            T* row = rewards[arm];
            var probability = T.Of(_probabilities[arm]);
            var amount = T.Of(_amounts[arm]);
            for (nint i = 0; i < Lanes<T>.Row; i++)
                row[i] = T.Less(noise[i], probability) & amount;
        }
    }
}
