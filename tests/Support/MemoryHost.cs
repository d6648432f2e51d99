using System.Collections.Concurrent;
using Microsoft.Extensions.Logging.Abstractions;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Tests;

/// <summary>
/// The serving engine with no silo and no database: one agent, whose journal is a list and whose clock the caller moves.
/// </summary>
internal sealed class MemoryHost : TimeProvider, IJournal, IArmGrains
{
    private readonly AgentServices _services;
    private readonly SessionOwner _owner;
    private readonly List<Entry> _entries = [];
    private readonly Dictionary<string, Entry> _byId = [];
    private readonly Dictionary<long, Entry> _rewardByDecision = [];
    private readonly ConcurrentDictionary<int, Posterior> _posteriors = [];
    private readonly Dictionary<int, StoredPart> _snapshotParts = [];
    private StoredAgent _stored = new(Number: 1, Tenant: null, Position: 0, Time: 0, Snapshot: null);

    private MemoryHost(ServedCatalog catalog)
    {
        _services = new AgentServices(this, this, catalog, this);
        _owner = new SessionOwner(new AgentKey(1, "agent"), _services, NullLogger.Instance);
    }

    /// <summary>In Unix milliseconds.</summary>
    public long Now { get; set; } = 1_000_000;

    /// <summary>How many interactions are kept one by one. A small number reaches the backlog soon.</summary>
    public int MaxRecent { get; set; } = Settlement.DefaultMaxRecent;

    /// <summary>Whether snapshots are lost, as when a silo dies after its arms have stored.</summary>
    public bool LosesSnapshots { get; set; }

    /// <summary>Says whether the database fails an append.</summary>
    public Func<Append, bool> FailsAppend { get; set; } = _ => false;

    /// <summary>How many snapshots it has stored.</summary>
    public int Snapshots { get; private set; }

    /// <summary>How many parts of posteriors its checkpoints have written.</summary>
    public long PartsWritten { get; private set; }

    public static async Task<MemoryHost> Create(AgentDescription description, ServedCatalog catalog)
    {
        var host = new MemoryHost(catalog);
        await host._owner.Create(description.Checked(catalog));
        return host;
    }

    public override DateTimeOffset GetUtcNow() => DateTimeOffset.FromUnixTimeMilliseconds(Now);

    public async Task<AgentSession> Session()
    {
        var session = await _owner.LoadAndGet();
        session.Agent.Settlement.MaxRecent = MaxRecent;
        return session;
    }

    /// <summary>Runs a handler as a batch of its own, and commits it.</summary>
    public async Task<T> Run<T>(Func<RequestBatch, T> handle, Lookup? lookup = null, bool waitsForSettlement = false)
    {
        var session = await Session();
        var batch = await session.BeginBatch(
            [new BatchedRequest<T>(handle) { Lookup = lookup ?? Lookup.None, WaitsForSettlement = waitsForSettlement }]);
        var result = handle(batch);
        await session.Commit(batch);
        return result;
    }

    public Task<Decision> Decide(DecisionRequest? request = null)
    {
        request ??= new DecisionRequest();
        return Run(batch => DecisionHandler.Decide(batch, request), DecisionHandler.Check(request));
    }

    public async Task<RewardStatus> Reward(string decision, double value)
    {
        Reward[] rewards = [new() { Decision = decision, Value = value }];
        return (await Run(batch => RewardHandler.Reward(batch, rewards), RewardHandler.Check(rewards)))[0];
    }

    public Task<AgentState> Put(AgentDescription description) =>
        Run(batch => ConfigurationHandler.ChangeTo(batch, batch.Configuration.With(description)));

    public Task<AgentResults> Results() => Run(ResultsView.Results, waitsForSettlement: true);

    public Task<AgentState> State() => Run(AgentViews.State, waitsForSettlement: true);

    public async Task Checkpoint()
    {
        var session = await Session();
        await session.CatchUp.SettleBacklog(maxPages: int.MaxValue);
        await session.Checkpoint();
        await session.Storing;
    }

    /// <summary>Does what an agent's timer does.</summary>
    public async Task Maintain()
    {
        var session = await Session();
        for (var hasMore = true; hasMore;)
            hasMore = await session.CatchUp.Step();
        if (session.WantsCheckpoint)
            await Checkpoint();
    }

    public void Restart() => _owner.Drop();

    public Task<Posterior?> Read(long agent, int posteriorId) => Arm(posteriorId).Read();

    public Task Update(long tenant, long agent, UnsentUpdates unsent, Clock clock, bool isExtended) =>
        Arm(unsent.PosteriorId).Update(unsent.After, unsent.Updates, clock, tenant);

    public Task Initialize(long agent, int posteriorId, Posterior posterior) => Arm(posteriorId).Initialize(posterior);

    public Task Delete(long agent, int posteriorId) => Arm(posteriorId).Delete();

    Task<StoredAgent?> IJournal.Open(AgentKey key) => Task.FromResult<StoredAgent?>(_stored);

    Task<bool> IJournal.Append(Append append)
    {
        if (FailsAppend(append))
            return Task.FromException<bool>(new ServingException(Refusal.Unavailable, "the database does not answer."));
        if (append.After != _stored.Position)
            return Task.FromResult(false);

        foreach (var entry in append.Entries)
        {
            if (entry.Id is not null)
                _byId[entry.Id] = entry;
            if (entry.Kind == EntryKind.Reward || entry is { Kind: EntryKind.LateReward, Detail: null })
                _rewardByDecision[entry.Interaction!.Time.Position] = entry;
            _entries.Add(entry);
        }

        _stored = _stored with { Position = append.Through, Time = append.Time };
        return Task.FromResult(true);
    }

    Task<List<Entry>> IJournal.Read(long agent, long after, long through, int limit) =>
        Task.FromResult(Between(after, through).Take(limit).ToList());

    Task<List<Entry>> IJournal.ReadInteractions(long agent, long after, long through, int limit) => Task.FromResult(
        Between(after, through).Where(entry => entry.Kind <= EntryKind.Observation).Take(limit).Select(WithReward).ToList());

    Task<List<Entry>> IJournal.Find(long agent, IReadOnlyCollection<string> ids, bool hasBatches) =>
        Task.FromResult(ids.Where(_byId.ContainsKey).Select(id => WithReward(_byId[id])).ToList());

    Task<bool> IJournal.SaveSnapshot(long agent, long position, string snapshot, SnapshotParts? parts)
    {
        if (LosesSnapshots)
            return Task.FromResult(true);

        _stored = _stored with { Snapshot = snapshot };
        Snapshots++;
        if (parts?.ChangedSince is null)
            _snapshotParts.Clear();
        foreach (var part in parts?.Parts ?? [])
            _snapshotParts[part.Id] = part;
        PartsWritten += parts?.Parts.Length ?? 0;
        return Task.FromResult(true);
    }

    Task<List<StoredPart>?> IJournal.ReadSnapshotParts(long agent, long position) =>
        Task.FromResult<List<StoredPart>?>([.. _snapshotParts.Values]);

    Task<Posterior?> IJournal.ReadPosterior(long agent, int posteriorId) =>
        Task.FromResult(_posteriors.GetValueOrDefault(posteriorId)?.Copy());

    Task IJournal.SavePosterior(long agent, int posteriorId, Posterior posterior, StoredPart[] parts)
    {
        PartsWritten += parts.Length;
        _posteriors[posteriorId] = posterior.Copy();
        return Task.CompletedTask;
    }

    Task IJournal.DeletePosterior(long agent, int posteriorId) => Task.FromResult(_posteriors.TryRemove(posteriorId, out _));

    Task<List<Entry>> IJournal.FindLatest(long agent, IReadOnlyCollection<string> subjects) => throw new NotSupportedException();

    Task<List<string>> IJournal.FindIds(long agent, IReadOnlyCollection<string> ids) => throw new NotSupportedException();

    Task<List<Entry>> IJournal.ReadChanges(long agent, long after, long through, int limit) => throw new NotSupportedException();

    Task<long> IJournal.PositionBefore(long agent, long time, long end) => throw new NotSupportedException();

    Task<(long Through, long? Oldest)> IJournal.Prune(long agent, long after, long through, long before)
    {
        var old = _entries.Where(entry => entry.Position <= through && entry.Time < before && entry.Kind != EntryKind.Change);
        var pruned = old.ToHashSet(ReferenceEqualityComparer.Instance);
        foreach (var entry in old)
        {
            _byId.Remove(entry.Id ?? "");
            _rewardByDecision.Remove(entry.Position);
        }

        _entries.RemoveAll(pruned.Contains);
        return Task.FromResult((after, _entries.Find(entry => entry.Kind != EntryKind.Change)?.Time));
    }

    Task IJournal.Delete(long agent) => throw new NotSupportedException();

    private SettledPosterior Arm(int posteriorId) => new(_services, _stored.Number, posteriorId);

    private IEnumerable<Entry> Between(long after, long through)
    {
        var byPosition = Comparer<Entry>.Create((a, b) => a.Position.CompareTo(b.Position));
        var found = _entries.BinarySearch(new Entry(after + 1, default, 0), byPosition);
        return _entries.Skip(found >= 0 ? found : ~found).TakeWhile(entry => entry.Position <= through);
    }

    private Entry WithReward(Entry entry) => _rewardByDecision.GetValueOrDefault(entry.Position) switch
    {
        null => entry,
        { Kind: EntryKind.LateReward } late => entry with { LateReward = late.Interaction!.Reward },
        var reward => entry with { Interaction = reward.Interaction },
    };
}
