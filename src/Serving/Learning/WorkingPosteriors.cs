namespace PsOrleans.Serving;

/// <summary>
/// An agent's replicas of its posteriors. A reward that arrives in order is learned at once. One that does not makes its replica
/// stale, and a later decision rebuilds that from the settled posterior and all that is unsettled.
/// </summary>
/// <param name="unsettled">What has not settled.</param>
/// <param name="learner">Does the arithmetic.</param>
/// <param name="isJoint">Whether the arms share one posterior.</param>
internal sealed class WorkingPosteriors(UnsettledState unsettled, PosteriorLearner learner, bool isJoint)
{
    private readonly Dictionary<int, PosteriorReplica> _replicas = [];
    private readonly ArrivalOrderPosteriors _arrivalOrder = new(unsettled, learner);
    private RebuildSchedule _schedule = new();
    private IReadOnlyDictionary<int, double> _provisionalPlays = new Dictionary<int, double>();

    /// <summary>By the posterior's id. A removed arm has none, and its rewards teach nothing.</summary>
    public IReadOnlyDictionary<int, PosteriorReplica> Replicas => _replicas;

    /// <summary>Whether decisions that wait for their windows count in the meantime, by what has been reported so far.</summary>
    public bool CountsProvisionally
    {
        get;
        set
        {
            if (field != value)
                MarkAllStale();
            field = value;
        }
    }

    private bool HasProvisional => CountsProvisionally && unsettled.WaitingForWindow > 0;

    public int IdOf(Interaction interaction) => isJoint ? AgentConfiguration.JointPosteriorId : interaction.ArmId;

    /// <summary>How many of an arm's decisions await an outcome that the current posterior has not counted.</summary>
    public double PendingPlays(int armId) =>
        Math.Max(0, unsettled.Awaiting.GetValueOrDefault(armId) - _provisionalPlays.GetValueOrDefault(armId));

    /// <summary>Adds a posterior at its prior.</summary>
    public void Create(int id, ModelChange first)
    {
        _replicas[id] = new PosteriorReplica(learner.Start(first), storedPosition: 0);
        _replicas[id].AddUnsent(first);
    }

    /// <summary>Adds a posterior as its arm grain holds it.</summary>
    public void Restore(int id, Posterior stored) => _replicas[id] = new PosteriorReplica(stored, stored.Time.Position);

    public void Remove(int id)
    {
        _replicas.Remove(id);
        _arrivalOrder.Remove(id);
    }

    /// <summary>Takes what is now known of an interaction into the posterior that decisions are made from.</summary>
    public void Update(Interaction interaction, long now)
    {
        if (IsProvisional(interaction))
        {
            _replicas.GetValueOrDefault(IdOf(interaction))?.IsStale = true;
            _schedule.CountEvent();
        }
        else if (interaction.SettledUpdate(now) is { } update)
        {
            Update(IdOf(interaction), update);
        }
    }

    public void Update(int id, PosteriorUpdate update)
    {
        if (!_replicas.TryGetValue(id, out var replica))
            return;
        replica.IsStale |= update.Time.Position <= replica.Current.Time.Position;
        learner.ApplyIfNew(replica.Current, update);
    }

    /// <summary>Takes an update into the settled posterior. All earlier ones must have settled.</summary>
    public void Settle(int id, PosteriorUpdate update)
    {
        // After a crash, an arm grain may be ahead of its agent's snapshot.
        if (!_replicas.TryGetValue(id, out var replica) || update.Time.Position <= replica.Settled.Time.Position)
            return;

        learner.Apply(replica.Settled, update);
        replica.AddUnsent(update);
        if (update is not RewardUpdate)
            _arrivalOrder.AddSettledChange(id, update);
    }

    /// <summary>Prepares for the backlog to pool an interaction's outcome, which it cannot do if contexts differ.</summary>
    /// <param name="interaction">One that enters the backlog, or gets a reward there.</param>
    /// <param name="earlierOutcome">What it has counted as so far, if anything.</param>
    /// <param name="now">The time.</param>
    public void BeforePooling(Interaction interaction, double? earlierOutcome, long now)
    {
        var counts = interaction.IsSettledByReward || IsProvisional(interaction);
        if (!counts || interaction.Context is null || interaction.Rule.Outcome(interaction.Reward) is not { } outcome)
            return;

        var id = IdOf(interaction);
        if (!_arrivalOrder.Contains(id) && !unsettled.Backlog.CanPool(interaction) && _replicas.TryGetValue(id, out var replica))
            _arrivalOrder.Start(id, Replay(now).Backlog(id, replica.Settled));

        var isEntering = earlierOutcome is null && interaction.DefaultReward is not null;
        if (isEntering && _arrivalOrder.Contains(id) && unsettled.UsualDelay is { } usual && now < usual.DueOf(interaction))
            usual.HeldFrom ??= interaction.Time.Position;
        if (!IsHeld(interaction))
            _arrivalOrder.AddOutcome(id, interaction.UpdateWith(outcome), earlierOutcome);
    }

    /// <summary>Learns from interactions that were held back, in order, with what has been reported for them by now.</summary>
    /// <returns>When the first that is still too young will be old enough, or null if none of these is.</returns>
    public long? Release(IEnumerable<Interaction> held, long now)
    {
        var usual = unsettled.UsualDelay!;
        foreach (var interaction in held)
        {
            if (IsHeld(interaction))
            {
                if (now < usual.DueOf(interaction))
                    return usual.DueOf(interaction);
                var outcome = interaction.Rule.Outcome(interaction.Reward)!.Value;
                _arrivalOrder.AddOutcome(IdOf(interaction), interaction.UpdateWith(outcome), earlierOutcome: null);
                MarkAllStale();
            }

            usual.HeldFrom = interaction.Time.Position < unsettled.Backlog.LastPosition ? interaction.Time.Position + 1 : null;
        }

        return null;
    }

    /// <summary>Takes in the outcome of an interaction that leaves the backlog, if it has not counted there.</summary>
    public void AfterPooling(Interaction interaction, long now)
    {
        var hasCounted = interaction.IsSettledByReward || (IsProvisional(interaction) && !IsHeld(interaction));
        if (unsettled.UsualDelay is { } usual && usual.IsHeld(interaction))
            usual.HeldFrom = unsettled.Backlog.IsEmpty ? null : interaction.Time.Position + 1;
        if (!hasCounted && interaction.SettledUpdate(now) is { } update)
            _arrivalOrder.AddOutcome(IdOf(interaction), update, earlierOutcome: null);
    }

    /// <inheritdoc cref="ArrivalOrderPosteriors.TakeUnstoredParts"/>
    public SnapshotParts TakeUnstoredParts(long lastSnapshot) => _arrivalOrder.TakeUnstoredParts(lastSnapshot);

    public void MarkAllStale()
    {
        foreach (var replica in _replicas.Values)
            replica.IsStale = true;
    }

    public void RebuildAtNextUse()
    {
        MarkAllStale();
        _schedule = new RebuildSchedule();
    }

    /// <summary>Rebuilds the stale replicas, unless that is costly and was just done.</summary>
    public void Refresh(long now)
    {
        if (HasProvisional)
        {
            if (!_schedule.IsDueWithProvisional(now, unsettled.Count))
                return;
            MarkAllStale();
        }
        else if (!unsettled.Backlog.IsEmpty && !_schedule.IsDueWithBacklog(now))
        {
            return;
        }

        UnsettledReplay? replay = null;
        foreach (var (id, replica) in _replicas)
        {
            if (!replica.IsStale)
                continue;
            replay ??= Replay(now);
            var withBacklog = _arrivalOrder.Find(id);
            replica.Current = withBacklog is null ? replay.All(id, replica.Settled) : replay.Recent(id, withBacklog);
            replica.IsStale = false;
        }

        if (replay is null)
            return;
        _provisionalPlays = replay.ProvisionalPlays();
        _schedule.Restart(now, replay.UpdateCount);
    }

    private bool IsProvisional(Interaction interaction) => CountsProvisionally && unsettled.IsTrackedUntilWindow(interaction);

    private bool IsHeld(Interaction interaction) =>
        IsProvisional(interaction) && interaction.DefaultReward is not null && unsettled.UsualDelay?.IsHeld(interaction) == true;

    private UnsettledReplay Replay(long now) =>
        new(unsettled, learner, isJoint, HasProvisional ? new ProvisionalWeights(unsettled, now) : null, now);
}
