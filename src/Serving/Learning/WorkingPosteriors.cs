namespace PsOrleans.Serving;

/// <summary>
/// An agent's replicas of its posteriors. A reward that arrives in order is learned at once. One that does not makes its replica
/// stale, and the next decision rebuilds that from the settled posterior and all that is unsettled.
/// </summary>
/// <param name="unsettled">What has not settled.</param>
/// <param name="learner">Does the arithmetic.</param>
/// <param name="isJoint">Whether the arms share one posterior.</param>
internal sealed class WorkingPosteriors(UnsettledState unsettled, PosteriorLearner learner, bool isJoint)
{
    // With a backlog, rewards that came out of order are seen after at most this many milliseconds.
    private const int RebuildInterval = 250;

    private readonly Dictionary<int, PosteriorReplica> _replicas = [];
    private readonly ArrivalOrderPosteriors _arrivalOrder = new(unsettled, learner);
    private long _rebuiltAt;

    /// <summary>By the posterior's id. A removed arm has none, and its rewards teach nothing.</summary>
    public IReadOnlyDictionary<int, PosteriorReplica> Replicas => _replicas;

    public int IdOf(Interaction interaction) => isJoint ? AgentConfiguration.JointPosteriorId : interaction.ArmId;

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

    /// <summary>Takes an update into the posterior that decisions are made from.</summary>
    public void Learn(int id, PosteriorUpdate update)
    {
        if (!_replicas.TryGetValue(id, out var replica))
            return;
        replica.IsStale |= update.Time.Position <= replica.Current.Time.Position;
        learner.Learn(replica.Current, update);
    }

    /// <summary>Takes an update into the settled posterior. All earlier ones must have settled.</summary>
    public void Settle(int id, PosteriorUpdate update)
    {
        // After a crash, an arm grain may be ahead of its agent's snapshot.
        if (!_replicas.TryGetValue(id, out var replica) || update.Time.Position <= replica.Settled.Time.Position)
            return;

        learner.Apply(replica.Settled, update);
        replica.AddUnsent(update);
        if (update is ModelChange change)
            _arrivalOrder.LearnSettled(id, change);
    }

    /// <summary>Takes in the reward that has settled an interaction in the backlog.</summary>
    public void Pool(Interaction rewarded)
    {
        var id = IdOf(rewarded);
        var mustStopPooling = !_arrivalOrder.Contains(id) && !unsettled.Backlog.CanPool(rewarded);
        if (mustStopPooling && _replicas.TryGetValue(id, out var replica))
        {
            var changes = ChangesOf(id).Where(change => change.Time.Position < rewarded.Time.Position);
            _arrivalOrder.Start(id, Replay(replica.Settled, changes, PooledUpdates(id)));
        }

        unsettled.Backlog.AddReward(rewarded);
        _arrivalOrder.Learn(id, rewarded.UpdateWith(rewarded.Reward!.Value));
    }

    /// <summary>Takes in the outcome of an interaction that leaves the backlog, and was never pooled.</summary>
    public void LearnUnpooled(int id, RewardUpdate update) => _arrivalOrder.Learn(id, update);

    public void MarkAllStale()
    {
        foreach (var replica in _replicas.Values)
            replica.IsStale = true;
    }

    /// <summary>Rebuilds the stale replicas, unless there is a backlog and that was just done.</summary>
    public void Refresh(long now)
    {
        if (!unsettled.Backlog.IsEmpty && now - _rebuiltAt < RebuildInterval)
            return;

        ILookup<int, ModelChange>? changes = null;
        foreach (var (id, replica) in _replicas)
        {
            if (!replica.IsStale)
                continue;

            changes ??= unsettled.Changes.ToLookup(each => each.PosteriorId, each => each.Change);
            var recent = RecentUpdates(id, now);
            replica.Current = _arrivalOrder.Find(id) is { } withBacklog
                ? Replay(withBacklog, changes[id], recent)
                : Replay(replica.Settled, changes[id], recent.Concat(PooledUpdates(id)));
            replica.IsStale = false;
            _rebuiltAt = now;
        }
    }

    // A copy of a posterior, with those of the updates that come after it.
    private Posterior Replay(Posterior start, IEnumerable<ModelChange> changes, IEnumerable<RewardUpdate> rewards)
    {
        bool IsNew(PosteriorUpdate update) => update.Time.Position > start.Time.Position;

        // Any number of changes may wait behind a backlog. Until that settles, the last stands in for all.
        ModelChange[] newChanges = [.. changes.Where(IsNew)];
        if (!unsettled.Backlog.IsEmpty && newChanges is [var first, .., var last])
            newChanges = [first with { ModelJson = last.ModelJson }];

        var posterior = start.Copy();
        foreach (var update in newChanges.Concat(rewards.Where<PosteriorUpdate>(IsNew)).OrderBy(each => each.Time.Position))
            learner.Apply(posterior, update);
        return posterior;
    }

    private IEnumerable<ModelChange> ChangesOf(int id) =>
        unsettled.Changes.Where(each => each.PosteriorId == id).Select(each => each.Change);

    private IEnumerable<RewardUpdate> PooledUpdates(int id) => unsettled.Backlog.Updates(armId: isJoint ? null : id);

    private IEnumerable<RewardUpdate> RecentUpdates(int id, long now) =>
        unsettled.Recent.Where(each => IdOf(each) == id).Select(each => each.SettledUpdate(now)).OfType<RewardUpdate>();
}
