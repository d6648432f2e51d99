using System.Diagnostics;

namespace PsOrleans.Serving;

/// <summary>
/// Keeps an agent in memory and its journal in step. Its caller runs one method at a time, so whenever it reads, the journal
/// holds all that the agent has applied. After any error it must be dropped, since the two may then differ.
/// </summary>
internal sealed class AgentSession
{
    private readonly AgentServices _services;
    private readonly AgentKey _key;
    private readonly StoredAgent _stored;
    private readonly BeliefCache _beliefs;
    private readonly CheckpointSchedule _schedule;
    private readonly TenantShare _share;
    private TagList? _labels;
    private long _committedPosition;
    private long _snapshotPosition;
    private long _prunedPosition;

    /// <param name="services">What the host gives.</param>
    /// <param name="key">The agent's key.</param>
    /// <param name="stored">Its row in the database.</param>
    /// <param name="agent">Its state where that row says the journal ends.</param>
    public AgentSession(AgentServices services, AgentKey key, StoredAgent stored, ServedAgent agent)
    {
        _services = services;
        _key = key;
        _stored = stored with { Snapshot = null };
        _beliefs = new BeliefCache(agent);
        _schedule = new CheckpointSchedule(agent, stored.Time, stored.Snapshot?.Length ?? 0);
        _share = services.Shares.Of(key.Tenant);
        _committedPosition = stored.Position;
        _snapshotPosition = agent.LoadedPosition;
        Agent = agent;
        CatchUp = new JournalCatchUp(services.Journal, stored.Number, agent, _share);
    }

    public ServedAgent Agent { get; }

    public JournalCatchUp CatchUp { get; }

    public long Number => _stored.Number;

    /// <summary>The storing of its last checkpoint, which goes on beside requests.</summary>
    public Task Storing { get; private set; } = Task.CompletedTask;

    /// <summary>Whether even a plain request may compute for long.</summary>
    public bool IsSlow => Agent.Configuration.IsSlow || _beliefs.MayPrepareSlowly;

    /// <summary>Whether time alone may give it something to do.</summary>
    public bool HasWorkAhead => CatchUp.HasWorkAhead || _schedule.MayFallDue;

    public bool WantsCheckpoint => Storing.IsCompleted && _schedule.IsDue;

    private IJournal Journal => _services.Journal;

    public static ServingException Superseded() =>
        new(Refusal.Unavailable, "the agent was deleted, or has moved to another silo. Try again, with the same id.");

    /// <summary>Starts a batch for some requests, with what the journal has under the ids that they name.</summary>
    public async ValueTask<RequestBatch> BeginBatch(IReadOnlyList<AgentRequest> requests)
    {
        await CatchUp.BeforeRequests(requests.Any(request => request.WaitsForSettlement));
        return new RequestBatch(_key, Agent, _beliefs, await KnownEntries.Read(Journal, Number, requests));
    }

    /// <summary>Its caller may carry out the next batch meanwhile, but must not call any other method.</summary>
    public async Task Commit(RequestBatch batch)
    {
        if (batch.Entries.Count == 0)
            return;

        await Append(batch.Entries);
        _schedule.OldestEntryTime ??= Agent.Now;
        if (_stored.Tenant is not { } tenant)
            return;
        _labels ??= ServingTelemetry.LabelsOf(tenant, _key.Name);
        ServingTelemetry.Count(_labels.Value, batch);
    }

    /// <summary>
    /// Takes what has settled and a snapshot, and starts <see cref="Storing"/> them. The empty append first proves that no other
    /// activation has accepted a reward for a window that this one has closed, and keeps any from doing so later.
    /// </summary>
    public async Task Checkpoint()
    {
        await Storing;
        Agent.Snapshot.Position++;
        await Append([]);
        var start = Stopwatch.GetTimestamp();
        var checkpoint = Serving.Checkpoint.Take(Agent, _snapshotPosition);
        _share.CountWork(start);
        _schedule.Restart(checkpoint.Snapshot.Length);
        Storing = Store(checkpoint);
        _snapshotPosition = Agent.Snapshot.Position;
    }

    // In this order, a crash at any point leaves arms that are no older than the snapshot, and a journal that covers both.
    private async Task Store(Checkpoint checkpoint)
    {
        var arms = _services.Arms;
        var clock = Agent.Configuration.Settings.Clock;
        var isExtended = Agent.Snapshot.FormatNumber == StoredConfiguration.ExtendedFormat;
        foreach (var some in checkpoint.Unsent.Chunk(IArmGrains.MaxCallsAtOnce))
            await Task.WhenAll(some.Select(unsent => arms.Update(_key.Tenant, Number, unsent, clock, isExtended)));
        await _share.LeavePoolIf(checkpoint.Parts is { Parts: [_, ..] });
        if (!await Journal.SaveSnapshot(Number, checkpoint.Position, checkpoint.Snapshot, checkpoint.Parts))
            throw Superseded();
        await Task.WhenAll(checkpoint.RemovedPosteriors.Select(id => arms.Delete(Number, id)));
        if (checkpoint.PruneBefore is not { } before)
            return;

        var pruned = await Journal.Prune(Number, _prunedPosition, checkpoint.SettledPosition, before);
        _prunedPosition = pruned.Through;

        // Entries that were committed meanwhile are no older than the cut.
        var hasNewEntries = _committedPosition > checkpoint.Position;
        _schedule.OldestEntryTime = pruned.Oldest ?? (hasNewEntries ? before : null);
    }

    private async Task Append(IReadOnlyList<Entry> entries)
    {
        var position = Agent.Snapshot.Position;
        var retention = Agent.Configuration.RetentionMilliseconds;
        if (!await Journal.Append(new Append(Number, _committedPosition, position, Agent.Now, retention, entries)))
            throw Superseded();
        _committedPosition = position;
    }
}
