namespace PsOrleans.Serving;

/// <summary>
/// Settles an agent's interactions in the order in which they were played, whatever order their rewards arrive in. The latest
/// are kept one by one. Older ones go to the backlog, and settle as they are read back from the journal. Times are Unix
/// milliseconds.
/// </summary>
/// <param name="unsettled">Its state, which it changes in place.</param>
/// <param name="posteriors">What learns from the outcomes.</param>
internal sealed class Settlement(UnsettledState unsettled, WorkingPosteriors posteriors)
{
    public const int DefaultMaxRecent = 1024;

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

    public void Add(Interaction interaction, long now)
    {
        _recent.Add(interaction);
        LearnOrAwaitWindow(interaction, now);
        Advance(now);
        if (_recent.Count > 1 + MaxRecent)
            MoveOldestToBacklog();
    }

    /// <param name="decision">An open decision, with the reward that has just come.</param>
    /// <param name="now">The time.</param>
    public void AddReward(Interaction decision, long now)
    {
        if (_recent.Count > 0 && decision.Time.Step >= _recent[0].Time.Step)
            _recent[(int)(decision.Time.Step - _recent[0].Time.Step)] = decision;
        else
            AddBacklogReward(decision, now);

        if (decision.SettledUpdate(now) is { } update)
            posteriors.Learn(posteriors.IdOf(decision), update);
        Advance(now);
    }

    public void AddChange(int posteriorId, ModelChange change)
    {
        unsettled.Changes.Add(new PendingChange(posteriorId, change.ToMessage()));
        posteriors.Learn(posteriorId, change);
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

            _backlog.RemoveOldest(interaction);
            if (!interaction.IsSettledByReward && interaction.SettledUpdate(now) is { } update)
                posteriors.LearnUnpooled(posteriors.IdOf(interaction), update);
            Settle(interaction, now);
        }

        if (_backlog.IsEmpty)
            unsettled.ArrivalOrder = null;
        Advance(now);
    }

    private void MoveOldestToBacklog()
    {
        var oldest = _recent[0];
        if (_backlog.IsEmpty)
            BacklogDue = oldest.Due;
        _backlog.Add(oldest, latestStep: _recent[^1].Time.Step);
        _recent.RemoveAt(0);
        if (oldest.IsSettledByReward)
            posteriors.Pool(oldest);
    }

    private void AddBacklogReward(Interaction decision, long now)
    {
        if (decision.IsSettledByReward)
            posteriors.Pool(decision);
        if (decision.Time.Step == _backlog.FirstStep && decision.IsSettled(now))
            BacklogDue = now;
    }

    private void CloseWindows(long now)
    {
        _nextClose = long.MaxValue;
        foreach (var interaction in _recent)
        {
            if (interaction.Rule.WaitsForWindow && !interaction.Rule.IsClosed(_closedThrough))
                LearnOrAwaitWindow(interaction, now);
        }
    }

    private void LearnOrAwaitWindow(Interaction interaction, long now)
    {
        if (interaction.SettledUpdate(now) is { } update)
            posteriors.Learn(posteriors.IdOf(interaction), update);
        else if (interaction.Rule.WaitsForWindow)
            _nextClose = Math.Min(_nextClose, interaction.Due);
    }

    private void Settle(Interaction interaction, long now)
    {
        SettleChanges(before: interaction.Time.Position);
        if (interaction.SettledUpdate(now) is { } update)
            posteriors.Settle(posteriors.IdOf(interaction), update);
        unsettled.After = interaction.Time.Position;
        SettledCount++;
    }

    private void SettleChanges(long before)
    {
        var changes = unsettled.Changes;
        var count = 0;
        for (; count < changes.Count && changes[count].Message.Time.Position < before; count++)
            posteriors.Settle(changes[count].PosteriorId, changes[count].Change);
        changes.RemoveRange(0, count);
    }
}
