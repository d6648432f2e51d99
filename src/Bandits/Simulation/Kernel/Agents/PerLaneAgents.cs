namespace PsOrleans.Bandits;

/// <summary>
/// An ordinary <see cref="Agent"/> in each lane, for a policy that is not written for lanes. It still gains from the kernel's
/// environment and measures.
/// </summary>
internal sealed unsafe class PerLaneAgents<T>(TrialBlock<T> block, Policy policy) : LaneAgent<T>(block)
    where T : unmanaged, ILanes<T>
{
    private readonly Agent[] _agents = [.. Enumerable.Range(0, T.Block).Select(_ => policy.Create(block.Plan.Setting))];
    private readonly int[] _offered = [.. Enumerable.Range(0, block.Arms)];
    private readonly double* _choices = (double*)block.NewRow();

    public override void Choose()
    {
        for (var lane = 0; lane < Block.Trials; lane++)
            _choices[lane] = _agents[lane].Choose(_offered);
        Play((T*)_choices);
    }

    public override void Learn(T* rewards)
    {
        for (var lane = 0; lane < Block.Trials; lane++)
            _agents[lane].Learn(double.ConvertToIntegerNative<int>(_choices[lane]), ((double*)rewards)[lane]);
    }

    protected override void Reset()
    {
        for (var lane = 0; lane < Block.Trials; lane++)
            _agents[lane].Start(Block.Plan.Experiment.Seed, Block.FirstTrial + lane);
    }
}
