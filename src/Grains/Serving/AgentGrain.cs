using Microsoft.Extensions.Logging;
using Orleans.Concurrency;
using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Grains;

// Reentrant, so that requests gather while a commit is under way. The queue keeps them in order.
[Reentrant]
[GrainType("agent")]
[CollectionAgeLimit(Minutes = 5)]
internal sealed class AgentGrain : Grain, IAgentGrain
{
    private const int MaxPagesBeforeCheckpoint = 50;

    private readonly AgentServices _services;
    private readonly AgentTraffic _traffic;
    private readonly AgentKey _key;
    private readonly ITenantGrain _tenant;
    private readonly SessionOwner _owner;
    private readonly RequestQueue _queue;

    public AgentGrain(AgentServices services, AgentTraffic traffic, ILogger<AgentGrain> log)
    {
        _traffic = traffic;
        _key = AgentKey.Parse(this.GetPrimaryKeyString());
        _services = services.ForTenant(_key.Tenant);
        _tenant = GrainFactory.GetGrain<ITenantGrain>(_key.Tenant);
        _owner = new SessionOwner(_key, _services, log) { Resident = this.AsResident(services.Shares.Of(_key.Tenant), Tick) };
        _queue = new RequestQueue(_owner);
    }

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        _services.Shares.Memory.Add(_owner.Resident!);
        return Task.CompletedTask;
    }

    // A checkpoint that is under way is let finish, since it could fail the next activation's load.
    public override async Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        try
        {
            await _queue.Working.WaitAsync(cancellationToken);
            await _owner.Unload().WaitAsync(cancellationToken);
        }
        finally
        {
            _services.Shares.Memory.Remove(_owner.Resident!);
        }
    }

    public Task<Change> Put(string description) => Exclusive(async owner =>
    {
        var wanted = Read(description);
        return await owner.Load()
            ? new Change(IsNew: false, await owner.Reconfigure(present => present.With(wanted), CountArms))
            : await Create(owner, wanted);
    });

    public Task<Change?> Create(string description) =>
        Exclusive(async owner => await owner.Load() ? null : await Create(owner, Read(description)));

    public async Task<Change> Patch(string patch) =>
        new(IsNew: false, await Reconfigure(present => present.Patched(JsonTree.ParseBody(patch))));

    public async Task<Change> PutArm(string name, string? parameters, bool isInSeconds)
    {
        var isNew = false;
        var state = await Reconfigure(present =>
        {
            isNew = !present.Arms.Contains(name);
            return ConfigurationHandler.WithArm(present, name, JsonTree.ParseBody(parameters ?? "{}"), isInSeconds);
        });
        return new Change(isNew, state);
    }

    public Task DeleteArm(string name) => Reconfigure(present => present.WithoutArm(name));

    public Task<Decision> DecidePlain(DecisionRequest request, string? traceParent) => DecideExtended(request, traceParent);

    public Task<Decision> DecideExtended(DecisionRequest request, string? traceParent) =>
        Counted(new BatchedRequest<Decision>(batch => DecisionHandler.Decide(batch, request))
        {
            Lookup = ServingException.Checking(() => DecisionHandler.Check(request)),
            Span = ServingTelemetry.StartRequest("agent decide", traceParent),
            Items = request.Count ?? 1,
            IsSlow = DecisionHandler.IsSlow(request),
        });

    public Task<Immutable<Decision[]>> DecideList(DecisionRequest[] requests, string? traceParent) =>
        Counted(new BatchedRequest<Immutable<Decision[]>>(batch => new(DecisionListHandler.Decide(batch, requests)))
        {
            Lookup = ServingException.Checking(() => DecisionListHandler.Check(requests)),
            Span = ServingTelemetry.StartRequest("agent decide", traceParent),
            Items = DecisionListHandler.CountOf(requests),
            IsSlow = Array.Exists(requests, DecisionHandler.IsSlow),
        });

    public Task<Immutable<RewardStatus[]>> Reward(Reward[] rewards, string? traceParent) =>
        Counted(new BatchedRequest<Immutable<RewardStatus[]>>(batch => new(RewardHandler.Reward(batch, rewards)))
        {
            Lookup = ServingException.Checking(() => RewardHandler.Check(rewards)),
            Span = ServingTelemetry.StartRequest("agent reward", traceParent),
            Items = rewards.Length,
        });

    public Task<bool> Observe(ObservationBatch observations, string? traceParent) =>
        Counted(new BatchedRequest<bool>(batch => ObservationHandler.Observe(batch, observations))
        {
            Lookup = ServingException.Checking(() => ObservationHandler.Check(observations)),
            Span = ServingTelemetry.StartRequest("agent observe", traceParent),
            Items = observations.Observations.Count,
            IsSlow = ObservationHandler.IsSlow(observations),
        });

    public Task<AgentState> GetState() =>
        _queue.Add(new BatchedRequest<AgentState>(AgentViews.State) { WaitsForSettlement = true });

    public Task<string> GetDescription(bool hasAllSettings) => Batched(batch => AgentViews.Description(batch, hasAllSettings));

    public Task<AgentHistory> GetHistory() => Batched(AgentViews.History);

    public Task<AgentResults> GetResults() =>
        _queue.Add(new BatchedRequest<AgentResults>(ResultsView.Results) { WaitsForSettlement = true, IsSlow = true });

    public async Task<ChangePage> GetChanges(long after, int limit)
    {
        var cursor = await WholeJournal();
        return await ReadPage(() => ChangeReader.Read(_services.Journal, cursor with { After = after }, limit));
    }

    public async Task<LogCursor> OpenLog(DateTimeOffset? from, DateTimeOffset? to) =>
        await new LogReader(_services.Journal, _services.Catalog, await WholeJournal()).Narrow(from, to);

    public async Task<LogPage> ReadLog(LogCursor cursor)
    {
        // Every reward that was accepted by this time is committed, so no row shows as expired and later as rewarded.
        var now = await Batched(batch => batch.Agent.Now);
        return await ReadPage(() => new LogReader(_services.Journal, _services.Catalog, cursor).Read(now));
    }

    public async Task Checkpoint()
    {
        var storing = await Exclusive(async owner =>
        {
            var session = await owner.LoadAndGet();
            await session.CatchUp.SettleBacklog(MaxPagesBeforeCheckpoint);
            await session.Checkpoint();
            return session.Storing;
        });
        await storing;
    }

    public Task Delete() => _queue.Add(ExclusiveRequest.Of(owner => owner.Delete()));

    public Task Unload() => _queue.Add(ExclusiveRequest.Of(owner => owner.Unload()));

    private AgentDescription Read(string description) =>
        _services.Catalog.ReadDescription(description).WithListedArms(_services.Catalog);

    private async Task<Change> Create(SessionOwner owner, AgentDescription wanted)
    {
        var first = wanted.Checked(_services.Catalog);
        await CountArms(first.Arms.Count);
        return new Change(IsNew: true, await owner.Create(first));
    }

    private Task CountArms(int count) => _tenant.AddAgent(_key.Name, count);

    private Task<AgentState> Reconfigure(Func<AgentConfiguration, AgentConfiguration> change) =>
        Exclusive(owner => owner.Reconfigure(change, CountArms));

    private Task<LogCursor> WholeJournal() => Exclusive(async owner =>
    {
        var session = await owner.LoadAndGet();
        return new LogCursor(session.Number, After: 0, session.Agent.Snapshot.Position);
    });

    private Task<T> Counted<T>(BatchedRequest<T> request)
    {
        _traffic.Count(GrainContext);
        _services.Shares.CountRequest(_key.Tenant);
        return _queue.Add(request);
    }

    private Task<T> Batched<T>(Func<RequestBatch, T> handle) => _queue.Add(new BatchedRequest<T>(handle));

    private Task<T> Exclusive<T>(Func<SessionOwner, Task<T>> handle) => _queue.Add(new ExclusiveRequest<T>(handle));

    private async Task<T> ReadPage<T>(Func<Task<T>> read)
    {
        await _owner.Share.LogPages.WaitAsync();
        try
        {
            await _owner.Share.LeavePool();
            return await read();
        }
        finally
        {
            _owner.Share.LogPages.Release();
        }
    }

    private void Tick()
    {
        // Asking for an agent that does not exist must not keep a grain, which no quota counts.
        if (_queue.IsUnused)
            DeactivateOnIdle();
        else
            _queue.Tick();
    }
}
