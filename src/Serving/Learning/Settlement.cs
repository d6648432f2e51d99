namespace PsOrleans.Serving;

/// <summary>
/// Settles an agent's interactions in the order in which they were played, whatever order their rewards arrive in. The latest
/// are kept one by one. Older ones go to the backlog, and settle as they are read back from the journal. Times are Unix
/// milliseconds.
/// </summary>
/// <param name="unsettled">Its state, which it changes in place.</param>
/// <param name="posteriors">What learns from the outcomes.</param>
/// <param name="results">What counts them.</param>
internal sealed class Settlement(UnsettledState unsettled, WorkingPosteriors posteriors, ResultsState results)
{
    public const int DefaultMaxRecent = 1024;

    // A rebuild replays all recent interactions, so fewer are kept of those that are costly to learn.
    private const int MaxRecentCost = 4 * DefaultMaxRecent;

    private readonly List<Interaction> _recent = unsettled.Recent;
    private readonly Backlog _backlog = unsettled.Backlog;
    private long _closedThrough;
    private long _nextClose;

    /// <summary>How many interactions may follow the oldest open decision before it goes to the backlog.</summary>
    public int MaxRecent { get; set; } = DefaultMaxRecent;

    /// <summary>How many interactions it has settled.</summary>
    public long SettledCount { get; private set; }

    /// <summary>When the backlog's oldest interaction will have settled, as far as is known.</summary>
    public long BacklogDue { get; private set; }

    /// <param name="interaction">The next one.</param>
    /// <param name="cost">See <see cref="ContextEncoder.CostOf"/>.</param>
    /// <param name="now">The time.</param>
    public void Add(Interaction interaction, int cost, long now)
    {
        _recent.Add(interaction);
        unsettled.CountNew(interaction);
        posteriors.Update(interaction, now);
        if (interaction.Rule.WaitsForWindow)
            _nextClose = Math.Min(_nextClose, interaction.Due);

        Advance(now);
        while (_recent.Count > 1 + Math.Min(MaxRecent, MaxRecentCost / cost))
            MoveOldestToBacklog(now);
    }

    /// <param name="decision">An open decision, with what its rewards now come to.</param>
    /// <param name="earlier">What they came to before, or null if this is its first.</param>
    /// <param name="now">The time.</param>
    public void AddReward(Interaction decision, double? earlier, long now)
    {
        if (earlier is null)
            unsettled.CountReward(decision, now);
        if (_recent.Count > 0 && decision.Time.Step >= _recent[0].Time.Step)
        {
            var index = (int)(decision.Time.Step - _recent[0].Time.Step);
            _recent[index] = _recent[index] with { Reward = decision.Reward };
        }
        else
        {
            AddBacklogReward(decision with { Reward = earlier }, decision, now);
        }

        posteriors.Update(decision, now);
        Advance(now);
    }

    /// <summary>Adds an update that is no reward. It settles once the interactions before it have.</summary>
    public void AddChange(int posteriorId, PosteriorUpdate change)
    {
        unsettled.Changes.Add(new PendingChange(posteriorId, change.ToMessage()));
        posteriors.Update(posteriorId, change);
    }

    /// <summary>Closes the windows of recent decisions that are due, and settles as many of them as it can.</summary>
    public void Advance(long now)
    {
        if (now >= _nextClose)
            CloseWindows(now);
        _closedThrough = now;
        if (!_backlog.IsEmpty)
            return;

        var count = 0;
        for (; count < _recent.Count && _recent[count].IsSettled(now); count++)
            Settle(_recent[count], now);
        _recent.RemoveRange(0, count);
        SettleChanges(before: _recent.Count > 0 ? _recent[0].Time.Position : long.MaxValue);
    }

    /// <summary>Settles the backlog's oldest interactions, as the journal has them, up to the first that is open.</summary>
    public void SettleBacklog(IEnumerable<Interaction> oldest, long now)
    {
        posteriors.MarkAllStale();
        foreach (var interaction in oldest)
        {
            if (!interaction.IsSettled(now))
            {
                BacklogDue = interaction.Due;
                return;
            }

            if (unsettled.IsPooled(interaction))
                _backlog.RemoveOutcome(interaction);
            _backlog.RemoveOldest(interaction);
            posteriors.AfterPooling(interaction, now);
            Settle(interaction, now);
        }

        if (_backlog.IsEmpty)
            unsettled.ArrivalOrder = null;
        Advance(now);
    }

    private void MoveOldestToBacklog(long now)
    {
        var oldest = _recent[0];
        if (_backlog.IsEmpty)
            BacklogDue = oldest.Due;
        _backlog.Add(oldest, latestStep: _recent[^1].Time.Step);
        _recent.RemoveAt(0);
        if (!unsettled.IsPooled(oldest))
            return;

        posteriors.BeforePooling(oldest, earlierOutcome: null, now);
        _backlog.AddOutcome(oldest);
    }

    private void AddBacklogReward(Interaction before, Interaction after, long now)
    {
        posteriors.BeforePooling(after, before.Rule.Outcome(before.Reward), now);
        if (unsettled.IsPooled(before))
            _backlog.RemoveOutcome(before);
        if (unsettled.IsPooled(after))
            _backlog.AddOutcome(after);
        if (after.Time.Step == _backlog.FirstStep && after.IsSettled(now))
            BacklogDue = now;
    }

    private void CloseWindows(long now)
    {
        _nextClose = long.MaxValue;
        foreach (var interaction in _recent)
        {
            var rule = interaction.Rule;
            if (!rule.WaitsForWindow || rule.IsClosed(_closedThrough))
                continue;
            if (rule.IsClosed(now))
                posteriors.Update(interaction, now);
            else
                _nextClose = Math.Min(_nextClose, rule.Due);
        }
    }

    private void Settle(Interaction interaction, long now)
    {
        SettleChanges(before: interaction.Time.Position);
        if (interaction.SettledUpdate(now) is { } update)
            posteriors.Settle(posteriors.IdOf(interaction), update);
        unsettled.CountSettled(interaction);
        results.AddSettled(interaction);
        SettledCount++;
    }

    private void SettleChanges(long before)
    {
        var changes = unsettled.Changes;
        var count = 0;
        for (; count < changes.Count && changes[count].Message.Time.Position < before; count++)
            posteriors.Settle(changes[count].PosteriorId, changes[count].Update);
        changes.RemoveRange(0, count);
    }
}
