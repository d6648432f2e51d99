using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>The trials that the kernel is playing side by side: their step, their memory and their random streams.</summary>
internal sealed class TrialBlock<T>(EnvironmentPlan plan, LaneMemory memory)
    where T : unmanaged, ILanes<T>
{
    private readonly Dictionary<(Purpose, bool, int), LaneStream<T>> _streams = [];

    public EnvironmentPlan Plan => plan;

    public int Arms { get; } = plan.Model.ArmCount;

    public Goal Goal { get; } = plan.Model.Goal;

    public long FirstTrial { get; private set; }

    /// <summary>How many lanes count. Spare lanes play the trials that follow, which are not recorded.</summary>
    public int Trials { get; private set; }

    /// <summary>Which step this is, from 1.</summary>
    public long Step { get; private set; }

    /// <summary>Zeroed rows, which last as long as the kernel.</summary>
    public unsafe Rows<T> NewRows(int rows) => new(memory.Rows<T>(rows));

    public unsafe T* NewRow() => memory.Rows<T>(1);

    /// <summary>A stream of a given number of standard normals a step.</summary>
    public LaneStream<T> Normals(Purpose purpose, int draws) => Stream(purpose, isNormal: true, draws);

    /// <summary>A stream of a given number of uniform draws a step.</summary>
    public LaneStream<T> Uniforms(Purpose purpose, int draws) => Stream(purpose, isNormal: false, draws);

    public void Start(long firstTrial, int trials)
    {
        FirstTrial = firstTrial;
        Trials = trials;
        Step = 0;
        foreach (var stream in _streams.Values)
            stream.Reset();
    }

    public void Advance() => Step++;

    /// <summary>Starts each lane where its trial's stream of normal or of uniform draws starts.</summary>
    [MethodImpl(Lanes.Loop)]
    public void Seed(LaneGenerator<T> generator, Purpose purpose, bool isNormal)
    {
        for (var lane = 0; lane < T.Block; lane++)
        {
            var key = plan.Key(FirstTrial + lane, purpose);
            generator[lane] = isNormal ? key.Normals : key.Uniforms;
        }
    }

    private LaneStream<T> Stream(Purpose purpose, bool isNormal, int draws)
    {
        if (!_streams.TryGetValue((purpose, isNormal, draws), out var stream))
        {
            stream = new LaneStream<T>(this, purpose, isNormal, draws);
            _streams.Add((purpose, isNormal, draws), stream);
        }

        return stream;
    }
}
