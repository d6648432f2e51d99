namespace PsOrleans.Serving;

/// <summary>Applies what is unsettled at one time to copies of posteriors, in the order in which it was played.</summary>
/// <param name="unsettled">What has not settled.</param>
/// <param name="learner">Does the arithmetic.</param>
/// <param name="isJoint">Whether the arms share one posterior.</param>
/// <param name="weights">What decisions count as while they wait for their windows, or null if they do not count.</param>
/// <param name="now">The time.</param>
internal sealed class UnsettledReplay(
    UnsettledState unsettled, PosteriorLearner learner, bool isJoint, ProvisionalWeights? weights, long now)
{
    // A context adds about one plain update's time for so many of its numbers.
    private const int ContextNumbersPerUpdate = 4;

    /// <summary>The work that it has done, in plain updates.</summary>
    public long UpdateCount { get; private set; }

    private ILookup<int, ModelChange> Changes => field ??= unsettled.Changes
        .Where(each => each.Update is ModelChange)
        .ToLookup(each => each.PosteriorId, each => (ModelChange)each.Update);

    private ILookup<int, RewardUpdate> RecentUpdates => field ??= unsettled.Recent
        .Select(UpdateOf)
        .OfType<RewardUpdate>()
        .ToLookup(update => isJoint ? AgentConfiguration.JointPosteriorId : update.ArmId);

    /// <summary>A settled posterior with the backlog and the recent interactions.</summary>
    public Posterior All(int id, Posterior settled) => Apply(settled, Changes[id], RecentUpdates[id].Concat(Pooled(id)));

    /// <summary>A posterior that has the backlog already, with the recent interactions.</summary>
    public Posterior Recent(int id, Posterior withBacklog) => Apply(withBacklog, Changes[id], RecentUpdates[id]);

    /// <summary>A settled posterior with the backlog, and the changes that were made within it.</summary>
    public Posterior Backlog(int id, Posterior settled) =>
        Apply(settled, Changes[id].Where(change => change.Time.Position < unsettled.Backlog.LastPosition), Pooled(id));

    /// <summary>By the arm's id, how many plays the decisions that wait for their windows count as.</summary>
    public Dictionary<int, double> ProvisionalPlays()
    {
        Dictionary<int, double> plays = [];
        if (weights is null)
            return plays;

        var recent = unsettled.Recent.Where(unsettled.IsTrackedUntilWindow).Select(each => (each.ArmId, WeightOf(each, weights)));
        foreach (var (armId, count) in recent.Concat(unsettled.Backlog.ProvisionalPlays(weights)))
            plays[armId] = plays.GetValueOrDefault(armId) + count;
        return plays;
    }

    private IEnumerable<RewardUpdate> Pooled(int id) => unsettled.Backlog.Updates(armId: isJoint ? null : id, weights);

    private RewardUpdate? UpdateOf(Interaction interaction)
    {
        if (weights is null || !unsettled.IsTrackedUntilWindow(interaction))
            return interaction.SettledUpdate(now);

        var weight = WeightOf(interaction, weights);
        return weight > 0 && interaction.Rule.Outcome(interaction.Reward) is { } outcome
            ? new RewardUpdate(interaction.Time, interaction.ArmId, new RewardStatistics(weight, outcome), interaction.Context)
            : null;
    }

    private double WeightOf(Interaction decision, ProvisionalWeights known)
    {
        if (decision.Reward is not null || decision.Rule.IsClosed(now))
            return 1;
        return decision.DefaultReward is null ? 0 : known.Of(decision.ArmId, decision.MadeAt!.Value);
    }

    private Posterior Apply(Posterior start, IEnumerable<ModelChange> changes, IEnumerable<RewardUpdate> rewards)
    {
        bool IsNew(PosteriorUpdate update) => update.Time.Position > start.Time.Position;

        // Any number of changes may wait behind a backlog. Until that settles, the last stands in for all.
        ModelChange[] newChanges = [.. changes.Where(IsNew)];
        if (!unsettled.Backlog.IsEmpty && newChanges is [var first, .., var last])
            newChanges = [first with { ModelJson = last.ModelJson }];

        var posterior = start.Copy();
        foreach (var update in newChanges.Concat(rewards.Where<PosteriorUpdate>(IsNew)).OrderBy(each => each.Time.Position))
        {
            learner.Apply(posterior, update);
            UpdateCount += 1 + (((update as RewardUpdate)?.Context?.Length ?? 0) / ContextNumbersPerUpdate);
        }

        return posterior;
    }
}
