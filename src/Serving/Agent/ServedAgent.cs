namespace PsOrleans.Serving;

/// <summary>
/// An agent's state in memory. Only <see cref="Apply"/> and the passing of time change it, so replaying its journal restores it.
/// </summary>
internal sealed class ServedAgent
{
    // Entries are slow to apply past this cost. A change costs one for so many characters.
    private const int MaxQuickCost = 2 * IJournal.PageSize;
    private const int CharactersPerCost = 10;

    private readonly ServedCatalog _catalog;
    private long _provenTime;

    /// <summary>
    /// Makes an agent with no posteriors. Restore those from the arm grains, or apply the first change, which creates them.
    /// </summary>
    /// <param name="snapshot">Its state, which it changes in place.</param>
    /// <param name="catalog">The kinds that its description may name.</param>
    public ServedAgent(AgentSnapshot snapshot, ServedCatalog catalog)
    {
        _catalog = catalog;
        Snapshot = snapshot;
        LoadedPosition = snapshot.Position;
        Configuration = AgentConfiguration.Read(snapshot.Configuration, catalog);
        Learner = new PosteriorLearner(catalog, Configuration.Settings.Clock);
        Posteriors = new WorkingPosteriors(snapshot.Unsettled, Learner, Configuration.Model.HasJointPosterior);
        Posteriors.CountsProvisionally = !Configuration.Settings.WaitForWindow;
        snapshot.Unsettled.TrackedFrom ??= NextPosition;
        if (Configuration.Model.TakesNamedContext)
            snapshot.Unsettled.UsualDelay ??= new UsualDelay();
        snapshot.Results ??= ResultsState.For(snapshot, Configuration);
        Results = snapshot.Results;
        Settlement = new Settlement(snapshot.Unsettled, Posteriors, Results);
    }

    public AgentSnapshot Snapshot { get; }

    /// <summary>The position of the snapshot that it started from.</summary>
    public long LoadedPosition { get; }

    public AgentConfiguration Configuration { get; private set; }

    public PosteriorLearner Learner { get; }

    public WorkingPosteriors Posteriors { get; }

    public Settlement Settlement { get; }

    public ResultsState Results { get; }

    /// <summary>
    /// What its large entries since it was loaded would take to replay, in plain entries: the arms that changes list, and the
    /// cost of large contexts.
    /// </summary>
    public long ExtraWork { get; private set; }

    /// <summary>How its joint posterior, if it has one, is cut into parts.</summary>
    public PartLayout Parts => Configuration.PosteriorModels.TryGetValue(AgentConfiguration.JointPosteriorId, out var model)
        ? Learner.PartsOf(model)
        : PartLayout.None;

    public bool HasArmStates => Parts == PartLayout.ByArm;

    /// <summary>Its time, in Unix milliseconds.</summary>
    public long Now => Snapshot.Time;

    /// <summary>How many decisions and observations it has had.</summary>
    public long Step => Snapshot.Decisions + Snapshot.Observations;

    /// <summary>The same, with each reward of a total counted.</summary>
    public long Plays => Step + Snapshot.ExtraRewards;

    public long NextPosition => Snapshot.Position + 1;

    /// <summary>The logical time of a step that is played now.</summary>
    public LogicalTime NextTime =>
        new(NextPosition, Step, Configuration.IsWallClock ? (double)Now / TimeSpan.MillisecondsPerSecond : Plays);

    /// <summary>The time before which its entries have surely outlived their retention, or null if it keeps all.</summary>
    public long? PruneBefore
    {
        get
        {
            // Entries from before it ran ahead of the clock look older by its own time than they are.
            var byOwnTime = Now - Configuration.RetentionMilliseconds;
            return byOwnTime > Snapshot.Lead?.Time ? byOwnTime : _provenTime - Configuration.RetentionMilliseconds;
        }
    }

    /// <summary>Moves its time on to the present.</summary>
    public void Advance(ClockReading clock)
    {
        _provenTime = clock.Proven;
        Snapshot.Lead = TimeLead.Next(Snapshot.Lead, Now, clock);
        Advance(Snapshot.Lead?.TimeAt(clock) ?? clock.Now);
    }

    /// <summary>Moves its time on, and never back.</summary>
    public void Advance(long time)
    {
        Snapshot.Time = Math.Max(Now, time);
        Settlement.Advance(Now);
    }

    /// <summary>Whether applying or settling these entries belongs off the thread pool.</summary>
    public bool IsSlowToApply(List<Entry> entries) => Configuration.IsSlow || entries.Sum(CostOf) > MaxQuickCost;

    public void Apply(Entry entry)
    {
        Advance(entry.Time);
        Snapshot.Position = entry.Position;
        switch (entry.Kind)
        {
            case EntryKind.Decision:
                CountDecision(entry);
                AddInteraction(entry);
                break;
            case EntryKind.Observation:
                Snapshot.Observations++;
                Snapshot.ExtraRewards += (long)(entry.Interaction!.Total?.Count ?? 1) - 1;
                AddInteraction(entry);
                break;
            case EntryKind.Reward:
                AddReward(entry.Interaction!, FurtherReward.Of(entry)?.Earlier);
                break;
            case EntryKind.LateReward:
                Results.Feed.AddArrival(isLate: true);
                break;
            case EntryKind.Change:
                Reconfigure(AgentConfiguration.Read(entry, _catalog));
                break;
        }
    }

    private int CostOf(Entry entry) => entry.Interaction switch
    {
        null => entry.Detail!.Length / CharactersPerCost,
        { Context: { } context } => Configuration.Contexts.CostOf(context),
        _ => 1,
    };

    private void AddInteraction(Entry entry)
    {
        var interaction = entry.Interaction!;
        var cost = CostOf(entry);
        ExtraWork += cost - 1;
        Snapshot.LastAt = interaction.Time.At;
        Settlement.Add(interaction, cost, Now);
        if (!Configuration.Model.TakesNamedContext)
            return;

        Snapshot.RecentRequests ??= new RecentRequests();
        Snapshot.RecentRequests.Add(entry);
    }

    private void AddReward(Interaction decision, double? earlier)
    {
        Snapshot.Rewards++;
        Results.Feed.AddArrival(isLate: false);
        Results.AddReward(decision, earlier);
        Settlement.AddReward(decision, earlier, Now);
    }

    private void CountDecision(Entry decision)
    {
        var interaction = decision.Interaction!;
        Snapshot.Decisions++;
        Results.AddDecision(interaction);
        Snapshot.DecisionCounts[interaction.ArmId] = 1 + Snapshot.DecisionCounts.GetValueOrDefault(interaction.ArmId);
        if (Configuration.IsWallClock)
            Snapshot.Requests.AddTime(interaction.Time.At);

        var encoder = Configuration.Contexts;
        if (encoder.SummarySize > 0 && RequestDetail.Of(decision) is { Features: not null } request)
        {
            var offer = Offer.Of(Configuration, request);
            var context = encoder.EncodeDecision(request.ToRawContext(offer), offer.Indexes)!;
            Snapshot.Requests.AddContext(encoder, context, offer.Indexes);
        }
    }

    private void Reconfigure(AgentConfiguration next)
    {
        var earlierModels = Configuration.PosteriorModels;
        var removedArms = Configuration.ArmIds.Except(next.ArmIds);
        Configuration = next;
        Snapshot.Configuration = next.Stored;
        Snapshot.ConfigurationPosition = Snapshot.Position;
        Snapshot.HasArmStates = HasArmStates;
        ExtraWork += next.Arms.Count;
        Results.Reconfigure(next, Snapshot.Position);
        Posteriors.CountsProvisionally = !next.Settings.WaitForWindow;

        // New parameters hold from the last step on, so that observations from any time since can still follow.
        var time = new LogicalTime(Snapshot.Position, Step, Snapshot.LastAt);
        foreach (var (id, model) in next.PosteriorModels)
        {
            if (!Posteriors.Replicas.ContainsKey(id))
                Posteriors.Create(id, new ModelChange(time, model));
            else if (model != earlierModels[id])
                Settlement.AddChange(id, new ModelChange(time, model));
        }

        foreach (var id in earlierModels.Keys.Except(next.PosteriorModels.Keys))
        {
            Posteriors.Remove(id);
            Snapshot.RemovedPosteriors.Add(id);
        }

        foreach (var armId in removedArms)
        {
            if (HasArmStates)
                Settlement.AddChange(AgentConfiguration.JointPosteriorId, new ArmRemoval(time, armId));
            Snapshot.DecisionCounts.Remove(armId);
            Snapshot.Unsettled.Delays.Remove(armId);
        }
    }
}
