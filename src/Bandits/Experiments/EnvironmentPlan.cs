namespace PsOrleans.Bandits;

/// <summary>
/// One environment of an experiment, with every default resolved, cut into shards of consecutive trials. The cuts depend
/// on the environment and the trials alone, so neither the machines nor the other policies change a cell's last bit.
/// </summary>
internal sealed class EnvironmentPlan
{
    // A shard's size, in arms × steps: large enough to outweigh a message and a write, and small enough to share out.
    private const double MinShardSize = 1 << 20;
    private const double UsualMaxShardSize = 1 << 26;
    private const double CoarseShards = 64;
    private const double MaxShards = 1 << 16;
    private const int StepsToStartTrial = 16;

    // Enough to keep 200 threads busy, of a size that takes some milliseconds for each policy.
    private const double FineShards = 512;
    private const double EnoughShards = 200;
    private const double MinFineShardSize = 1 << 18;
    private const double MinFineShardSizeInKernel = 1 << 21;

    private readonly long _trialsPerShard;

    /// <param name="experiment">An experiment of this environment alone, as <see cref="Plan"/> resolved it.</param>
    /// <param name="isCoarse">Whether to cut as the first release did, so that its stored shards fit.</param>
    public EnvironmentPlan(Experiment experiment, bool isCoarse = false)
    {
        Experiment = experiment;
        Setting = new Setting(experiment.Environments[0], experiment.Horizon);
        Layout = new Layout(experiment);

        var trialSize = (double)(Horizon + StepsToStartTrial) * Model.StepCost;
        var totalSize = trialSize * experiment.Trials;
        var maxShardSize = Math.Max(UsualMaxShardSize, totalSize / MaxShards);
        var coarseSize = Math.Clamp(totalSize / CoarseShards, MinShardSize, maxShardSize);
        var fineSize = Math.Max(totalSize / FineShards, PlainAr1.Is(Model) ? MinFineShardSizeInKernel : MinFineShardSize);
        var multiple = PlainAr1.Is(Model) ? Lanes.Block : 1;
        long TrialsIn(double size) => Math.Min(experiment.Trials, (long)Math.Ceiling(size / trialSize / multiple) * multiple);
        _trialsPerShard = TrialsIn(isCoarse ? coarseSize : Math.Min(coarseSize, fineSize));
        if (!isCoarse && KernelParts<NativeLanes>.CanPlay(Model))
            _trialsPerShard = FillLanes(_trialsPerShard, experiment.Trials);
        HasFineShards = _trialsPerShard != TrialsIn(coarseSize);
        ShardCount = (int)((experiment.Trials + _trialsPerShard - 1) / _trialsPerShard);
    }

    public Experiment Experiment { get; }

    public Setting Setting { get; }

    public Layout Layout { get; }

    public int ShardCount { get; }

    /// <summary>Whether its shards differ from those of the coarse cut.</summary>
    public bool HasFineShards { get; }

    public Model Model => Setting.Model;

    public string Name => Model.DisplayName;

    public long Horizon => Setting.Horizon!.Value;

    public IReadOnlyList<Policy> Policies => Experiment.Policies;

    public bool MeasuresHindsight => Measures(Measure.Regret) && Model.IsExact;

    public bool MeasuresExploration => Measures(Measure.Exploration) && Model.HasBelief;

    public bool Measures(Measure measure) => Experiment.Measures.Contains(measure);

    public string PolicyName(int policy) => Policies[policy].DisplayName;

    public (long First, long Count) TrialsOf(int shard) =>
        (shard * _trialsPerShard, Math.Min(_trialsPerShard, Experiment.Trials - (shard * _trialsPerShard)));

    /// <summary>The decisions that all policies make in so many trials.</summary>
    public double Steps(long trials) => (double)trials * Horizon * Policies.Count;

    /// <summary>The steps played when a curve reaches a point. The last point is at the horizon.</summary>
    public long StepsAt(int point) => Horizon * (point + 1) / Layout.Points;

    /// <summary>A policy's dynamic regret, summed over every step of a tally's trials.</summary>
    public double TotalRegret(Tally tally, int policy) =>
        tally.Trials * tally.Means[Layout.Index(policy, Layout.Points - 1, Series.DynamicRegret)];

    public StreamKey Key(long trial, Purpose purpose) => purpose == Purpose.Drift && Model.Path is { } path
        ? new StreamKey(path, 0, purpose)
        : new StreamKey(Experiment.Seed, trial, purpose);

    // Rounds a shard up to fill the kernel's lanes, as far as that leaves enough shards, or else half as many as there were.
    private static long FillLanes(long trialsPerShard, long trials)
    {
        var minShards = Math.Min(EnoughShards, Math.Ceiling((double)trials / trialsPerShard) / 2);
        foreach (var lanes in (int[])[Lanes.Block, Lanes.ShortBlock, Lanes.ShortBlock / 2])
        {
            var filled = Math.Min(trials, (trialsPerShard + lanes - 1) / lanes * lanes);
            if (Math.Ceiling((double)trials / filled) >= minShards)
                return filled;
        }

        return trialsPerShard;
    }
}
