using System.Diagnostics;

namespace PsOrleans.Serving;

/// <summary>
/// Reads back from the journal what an agent does not keep in memory, a page at a time: the backlog's interactions once they have
/// settled, those that were held back from learning, and entries from before it kept results.
/// </summary>
/// <param name="journal">The database.</param>
/// <param name="number">The agent's number.</param>
/// <param name="agent">The agent, all of whose entries must have been committed.</param>
/// <param name="share">Its tenant's.</param>
internal sealed class JournalCatchUp(IJournal journal, long number, ServedAgent agent, TenantShare share)
{
    // A request waits for at most this many old interactions to settle. More settle between requests.
    private const int MaxBacklogToWaitFor = 100_000;
    private const int MaxPagesToWaitFor = MaxBacklogToWaitFor / IJournal.PageSize;

    // Often few of the decisions that were held back are old enough, so the first page of them is short.
    private const int FirstHeldPageSize = 128;

    private long _heldUntil;

    /// <summary>Whether time alone may give it something to read.</summary>
    public bool HasWorkAhead => !Backlog.IsEmpty || agent.Results.Backfill is not null;

    private Backlog Backlog => agent.Snapshot.Unsettled.Backlog;

    private bool CanSettleBacklog => !Backlog.IsEmpty && agent.Now >= agent.Settlement.BacklogDue;

    private bool CanRelease =>
        agent.Snapshot.Unsettled.UsualDelay is { HeldFrom: not null, Delay: not null } && agent.Now >= _heldUntil;

    /// <summary>Reads what is worth a short wait to the requests in hand.</summary>
    /// <param name="waitsForSettlement">Whether one of them would rather wait than miss what has settled.</param>
    public async ValueTask BeforeRequests(bool waitsForSettlement)
    {
        // Settling the whole backlog makes the belief exact again, which is worth it to any request.
        if (CanSettleBacklog && Backlog.Count <= MaxBacklogToWaitFor && (waitsForSettlement || Backlog.IsSettled(agent.Now)))
            await SettleBacklog(maxPages: int.MaxValue);
        if (!waitsForSettlement)
            return;

        await ReleaseHeld(MaxPagesToWaitFor);
        await CountEarlierEntries(MaxPagesToWaitFor);
    }

    /// <summary>Reads a little of what is left, and says whether there may be more.</summary>
    public async Task<bool> Step()
    {
        await SettleBacklog(maxPages: 1);
        await ReleaseHeld(maxPages: 2);
        await CountEarlierEntries(maxPages: 1);
        return CanSettleBacklog || CanRelease || agent.Results.Backfill is not null;
    }

    public async Task SettleBacklog(int maxPages)
    {
        for (var page = 0; page < maxPages && CanSettleBacklog; page++)
        {
            var entries = await ReadBacklog(agent.Snapshot.Unsettled.After, IJournal.PageSize);
            if (entries[0].Interaction!.Time.Step != Backlog.FirstStep)
                throw AgentSession.Superseded();

            await share.LeavePoolIf(agent.IsSlowToApply(entries));
            var start = Stopwatch.GetTimestamp();
            agent.Settlement.SettleBacklog(entries.Select(entry => entry.Interaction!), agent.Now);
            share.CountWork(start);
        }
    }

    private async Task ReleaseHeld(int maxPages)
    {
        for (var page = 0; page < maxPages && CanRelease; page++)
        {
            var after = agent.Snapshot.Unsettled.UsualDelay!.HeldFrom!.Value - 1;
            var entries = await ReadBacklog(after, limit: page == 0 ? FirstHeldPageSize : IJournal.PageSize);

            await share.LeavePoolIf(agent.IsSlowToApply(entries));
            var start = Stopwatch.GetTimestamp();
            _heldUntil = agent.Posteriors.Release(entries.Select(entry => entry.Interaction!), agent.Now) ?? 0;
            share.CountWork(start);
        }
    }

    private async Task CountEarlierEntries(int maxPages)
    {
        var results = agent.Results;
        for (var page = 0; page < maxPages && results.Backfill is { } backfill; page++)
        {
            var entries = await journal.Read(number, backfill.After, backfill.Through, IJournal.PageSize);
            entries.ForEach(entry => backfill.Count(entry, results));
            if (entries.Count == 0)
                results.Backfill = null;
        }
    }

    private async Task<List<Entry>> ReadBacklog(long after, int limit)
    {
        var entries = await journal.ReadInteractions(number, after, Backlog.LastPosition, limit);
        return entries.Count > 0 ? entries : throw AgentSession.Superseded();
    }
}
