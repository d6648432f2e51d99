namespace PsOrleans.Serving;

/// <summary>
/// Stands in for pooling where an arm's rewards in the backlog have differing contexts, whose average would say nothing of any
/// of them. Such a posterior learns each of the backlog's rewards with its own context, when it arrives, and is dropped once
/// the backlog has settled.
/// </summary>
internal sealed class ArrivalOrderPosteriors(UnsettledState unsettled, PosteriorLearner learner)
{
    private bool _hasStartedSinceStored;

    public bool Contains(int id) => Find(id) is not null;

    public Posterior? Find(int id) => unsettled.ArrivalOrder?.GetValueOrDefault(id);

    public void Start(int id, Posterior posterior)
    {
        unsettled.ArrivalOrder ??= [];
        unsettled.ArrivalOrder[id] = posterior;
        _hasStartedSinceStored = true;
    }

    /// <summary>What a snapshot must store of the joint posterior's parts.</summary>
    /// <param name="lastSnapshot">The position of the snapshot before.</param>
    public SnapshotParts TakeUnstoredParts(long lastSnapshot)
    {
        var posterior = Find(AgentConfiguration.JointPosteriorId);
        var hasStarted = _hasStartedSinceStored;
        _hasStartedSinceStored = false;
        return posterior is null || hasStarted
            ? new SnapshotParts(ChangedSince: null, posterior?.TakeAllParts() ?? [])
            : new SnapshotParts(lastSnapshot, posterior.TakeChangedParts());
    }

    public void Remove(int id) => unsettled.ArrivalOrder?.Remove(id);

    /// <param name="id">The posterior.</param>
    /// <param name="update">An outcome.</param>
    /// <param name="earlierOutcome">The provisional outcome that it replaces, if any.</param>
    public void AddOutcome(int id, RewardUpdate update, double? earlierOutcome)
    {
        if (Find(id) is not { } posterior)
            return;

        if (update.Time.Position <= posterior.Time.Position)
        {
            learner.ApplyLate(posterior, update, earlierOutcome);
            return;
        }

        var changes = unsettled.Changes;
        var next = 1 + changes.FindLastIndex(each => each.Message.Time.Position <= posterior.Time.Position);
        for (; next < changes.Count && changes[next].Message.Time.Position < update.Time.Position; next++)
        {
            if (changes[next].PosteriorId == id)
                learner.Apply(posterior, changes[next].Update);
        }

        learner.Apply(posterior, update);
    }

    /// <summary>Takes a change that is about to leave the list of pending ones, unless it has it already.</summary>
    public void AddSettledChange(int id, PosteriorUpdate change)
    {
        if (Find(id) is { } posterior)
            learner.ApplyIfNew(posterior, change);
    }
}
