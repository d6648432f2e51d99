namespace PsOrleans.Bandits;

/// <summary>A <see cref="PiecewiseModel"/> whose amounts have no spread, for a block of trials.</summary>
internal sealed unsafe class PiecewiseLaneEnvironment<T>(TrialBlock<T> block, IReadOnlyList<Segment> segments)
    : LaneEnvironment<T>(block, levelsAreMeans: false)
    where T : unmanaged, ILanes<T>
{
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
        for (var arm = 0; arm < Scales.Length; arm++)
        {
            Scales[arm] = segment.Amounts?[arm] ?? 1;
            Lanes<T>.Fill(Levels[arm], segment.Means[arm]);
            Lanes<T>.Fill(Means[arm], segment.Means[arm] * Scales[arm]);
        }
    }
}
