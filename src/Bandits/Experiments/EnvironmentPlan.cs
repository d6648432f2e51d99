namespace PsOrleans.Bandits;

/// <summary>
/// One environment of an experiment, with every default resolved, cut into shards of consecutive trials. The cuts depend on the
/// environment and the trials alone, so neither the machines nor the other policies can change a result.
/// </summary>
internal sealed class EnvironmentPlan
{
    private readonly long _trialsPerShard;

    /// <param name="experiment">An experiment of this environment alone, as <see cref="Plan"/> resolved it.</param>
    /// <param name="isCoarse">Whether to cut as the first release did, so that its stored shards fit.</param>
    public EnvironmentPlan(Experiment experiment, bool isCoarse = false)
    {
        Experiment = experiment;
        Setting = new Setting(experiment.Environments[0], experiment.Horizon);
        Layout = new TallyLayout(experiment);

        var sizing = new ShardSizing(Model, Horizon, experiment.Trials);
        _trialsPerShard = isCoarse ? sizing.CoarseTrials() : sizing.FineTrials();
        HasFineShards = _trialsPerShard != sizing.CoarseTrials();
        ShardCount = (int)((experiment.Trials + _trialsPerShard - 1) / _trialsPerShard);
    }

    public Experiment Experiment { get; }

    public Setting Setting { get; }

    public TallyLayout Layout { get; }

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

    /// <summary>The decisions that all policies make in a given number of trials.</summary>
    public double Steps(long trials) => (double)trials * Horizon * Policies.Count;

    /// <summary>The steps played when a curve reaches a point. The last point is at the horizon.</summary>
    public long StepsAt(int point) => Horizon * (point + 1) / Layout.Points;

    /// <summary>A policy's dynamic regret, summed over every step of a tally's trials.</summary>
    public double TotalRegret(Tally tally, int policy) =>
        tally.Trials * tally.Means[Layout.Index(policy, Layout.Points - 1, Series.DynamicRegret)];

    public StreamKey Key(long trial, Purpose purpose) => purpose == Purpose.Drift && Model.Path is { } path
        ? new StreamKey(path, 0, purpose)
        : new StreamKey(Experiment.Seed, trial, purpose);
}
