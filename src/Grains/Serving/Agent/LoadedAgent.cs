using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>
/// Keeps a bandit and its journal in step. Its caller runs one method at a time, so whenever it reads, the journal holds all
/// that the bandit has applied. After any error it must be dropped, since the two may then differ.
/// </summary>
internal sealed class LoadedAgent
{
    private const int Page = 2048;

    // A request waits for at most this many old plays to settle. More settle between requests.
    private const int LongestCatchUp = 100_000;

    // These bound what a restart replays. The times are in milliseconds.
    private const int WorkPerCheckpoint = 20_000;
    private const int CheckpointInterval = 30_000;
    private const int LongestPruneDelay = 60_000;

    private readonly IJournal _journal;
    private readonly IGrainFactory _grains;
    private readonly AgentKey _key;
    private readonly StoredAgent _stored;
    private readonly Outlook _outlook;
    private long _committed;
    private (long Work, long Time) _checkpointed;
    private long _pruned;
    private long? _oldest = 0;

    private LoadedAgent(IJournal journal, IGrainFactory grains, AgentKey key, StoredAgent stored)
    {
        (_journal, _grains, _key, _stored, _committed) = (journal, grains, key, stored, stored.Position);
        Bandit = new Bandit(stored.Snapshot is { } snapshot ? StoredJson.Read<Snapshot>(snapshot) : new Snapshot());
        (_outlook, _checkpointed) = (new Outlook(Bandit), (Bandit.Snapshot.Position, stored.Time));
    }

    public Bandit Bandit { get; }

    public long Number => _stored.Number;

    /// <summary>The storing of its last checkpoint, which goes on beside requests.</summary>
    public Task Storing { get; private set; } = Task.CompletedTask;

    /// <inheritdoc cref="Outlook.IsPrepared"/>
    public bool IsPrepared => Bandit.Exists && _outlook.IsPrepared;

    public bool WantsCheckpoint =>
        Bandit.Exists && Storing.IsCompleted && (Work - _checkpointed.Work, Bandit.Time - _checkpointed.Time) switch
        {
            ( >= WorkPerCheckpoint, _) or ( > 0, >= CheckpointInterval) => true,
            (_, var since) =>
                Bandit.Time - _oldest > Retention && since >= Math.Clamp(Retention!.Value / 10, 1000, LongestPruneDelay),
        };

    private Backlog Backlog => Bandit.Snapshot.Unsettled.Backlog;

    private bool CanCatchUp => Bandit.Exists && !Backlog.IsEmpty && Bandit.Time >= Bandit.Copy.BacklogDue;

    private long Work => Bandit.Snapshot.Position + Bandit.Copy.SettledPlays + Bandit.ListedArms;

    private long? Retention => (long?)Bandit.Roster.Settings.Retention?.TotalMilliseconds;

    /// <summary>
    /// Makes the agent from its snapshot, its arm grains and the entries since, or gives null if it is not listed.
    /// </summary>
    public static async Task<LoadedAgent?> Load(IJournal journal, IGrainFactory grains, AgentKey key)
    {
        if (await journal.Open(key) is not { } stored)
            return null;

        var agent = new LoadedAgent(journal, grains, key, stored);
        var bandit = agent.Bandit;
        int[] tracks = bandit.Exists ? [.. bandit.Roster.Laws.Keys] : [];
        foreach (var (track, posterior) in tracks.Zip(await Task.WhenAll(tracks.Select(track => agent.Arm(track).Read()))))
            bandit.Copy.Tracks[track] = new Track(posterior ?? throw Superseded(), posterior.Moment.Position);

        while (await journal.Read(stored.Number, bandit.Snapshot.Position, stored.Position, Page) is { Count: > 0 } entries)
            entries.ForEach(bandit.Apply);

        // An earlier activation may have stored a later snapshot meanwhile, and pruned entries that were yet to be read.
        if (bandit.Exists && agent.Retention is not null && (await journal.Open(key))?.Snapshot != stored.Snapshot)
            throw Superseded();
        bandit.Snapshot.Position = stored.Position;
        bandit.Advance(stored.Time);
        return agent;
    }

    /// <summary>Starts a round of requests that name these ids.</summary>
    /// <param name="ids">The ids.</param>
    /// <param name="isPatient">Whether it waits for whatever has settled, and not only for what makes the copy exact.</param>
    /// <param name="hasBatches">Whether any of the ids is a batch's.</param>
    public async Task<Round> Begin(IReadOnlyCollection<string> ids, bool isPatient, bool hasBatches = false)
    {
        if (CanCatchUp && Backlog.Plays <= LongestCatchUp && (isPatient || Backlog.IsSettled(Bandit.Time)))
            await CatchUp(int.MaxValue);
        return new Round(_key.Name, Bandit, _outlook, ids.Count == 0 ? [] : await _journal.Find(Number, ids, hasBatches));
    }

    public async Task Commit(Round round)
    {
        if (round.Entries.Count == 0)
            return;
        await Append(round.Entries);
        _oldest ??= Bandit.Time;
        if (_stored.Tenant is { } tenant)
            ServingTelemetry.Count(tenant, _key.Name, round);
    }

    /// <summary>
    /// Settles the backlog from the journal, up to so many pages, and says whether there may be more to settle.
    /// </summary>
    public async Task<bool> CatchUp(int pages)
    {
        for (; pages > 0 && CanCatchUp; pages--)
        {
            var plays = await _journal.ReadPlays(Number, Bandit.Snapshot.Unsettled.After, Backlog.Blocks[^1].Last.Position, Page);
            if (plays is not [var oldest, ..] || oldest.Play!.Moment.Step != Backlog.Blocks[0].First.Step)
                throw Superseded();
            Bandit.Copy.CatchUp(plays.Select(entry => entry.Play!), Bandit.Time);
        }

        return CanCatchUp;
    }

    /// <summary>
    /// Takes what has settled and a snapshot, and starts <see cref="Storing"/> them. The empty append first proves that no other
    /// activation has accepted a reward for a window that this one has closed, and keeps any from doing so later.
    /// </summary>
    public async Task Checkpoint()
    {
        await Storing;
        var snapshot = Bandit.Snapshot;
        snapshot.Position++;
        await Append([]);

        var lessons = Bandit.Copy.Tracks.Select(track => (Track: track.Key, Unsent: track.Value.TakeUnsent())).ToList();
        var (json, position, removed) = (StoredJson.Write(snapshot), snapshot.Position, snapshot.Removed.ToArray());
        var (settled, before) = (Bandit.Copy.IsSettled ? position : snapshot.Unsettled.After, Bandit.Time - Retention);
        snapshot.Removed.Clear();
        _checkpointed = (Work, Bandit.Time);
        Storing = Store(Bandit.Roster.Settings.Clock);

        // In this order, a crash at any point leaves arms that are no older than the snapshot, and a journal that covers both.
        async Task Store(Clock clock)
        {
            await Task.WhenAll(lessons.Where(each => each.Unsent.Lessons.Length > 0)
                .Select(each => Arm(each.Track).Fold(each.Unsent.After, each.Unsent.Lessons, clock)));
            await _journal.SaveSnapshot(Number, position, json);
            await Task.WhenAll(removed.Select(track => Arm(track).Delete()));
            if (before is null)
                return;
            (_pruned, var oldest) = await _journal.Prune(Number, _pruned, settled, before.Value);
            _oldest = oldest ?? (_committed > position ? before : null);
        }
    }

    private static ServingException Superseded() =>
        new(Refusal.Unavailable, "the agent was deleted, or has moved to another silo. Try again, with the same id.");

    private IArmGrain Arm(int track) => _grains.GetGrain<IArmGrain>(Number, $"{track}");

    private async Task Append(IReadOnlyList<Entry> entries)
    {
        if (!await _journal.Append(new Append(Number, _committed, Bandit.Snapshot.Position, Bandit.Time, Retention, entries)))
            throw Superseded();
        _committed = Bandit.Snapshot.Position;
    }
}
