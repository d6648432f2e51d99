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
internal sealed class AgentGrain(AgentServices services, AgentTraffic traffic, ILogger<AgentGrain> log) : Grain, IAgentGrain
{
    private const int MaxPagesBeforeCheckpoint = 50;

    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(500);

    private AgentKey Key => AgentKey.Parse(this.GetPrimaryKeyString());

    private RequestQueue Queue => field ??= new RequestQueue(new SessionOwner(Key, services, log));

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        this.RegisterGrainTimer(Tick, new GrainTimerCreationOptions(TickInterval, TickInterval) { Interleave = true });
        return Task.CompletedTask;
    }

    public async Task<Change> Put(string description)
    {
        var wanted = ServingException.Checking(
            () => services.Catalog.ReadDescription(description).WithListedArms(services.Catalog));
        var created = await Exclusive(async owner =>
        {
            if (await owner.Find() is not null)
                return null;
            var first = wanted.Checked(services.Catalog);
            await GrainFactory.GetGrain<ITenantGrain>(Key.Tenant).AddAgent(Key.Name);
            return new Change(IsNew: true, await owner.Create(first));
        });
        return created ?? await Costly(batch => ConfigurationHandler.Put(batch, wanted));
    }

    public Task<Change> Patch(string patch) => Costly(batch => ConfigurationHandler.Patch(batch, JsonTree.ParseBody(patch)));

    public Task<Change> PutArm(string name, string? parameters, bool isInSeconds) =>
        Costly(batch => ConfigurationHandler.PutArm(batch, name, JsonTree.ParseBody(parameters ?? "{}"), isInSeconds));

    public Task DeleteArm(string name) => Costly(batch => ConfigurationHandler.DeleteArm(batch, name));

    public Task<Decision> DecidePlain(DecisionRequest request, string? traceParent) => DecideExtended(request, traceParent);

    public Task<Decision> DecideExtended(DecisionRequest request, string? traceParent) =>
        Counted(new BatchedRequest<Decision>(batch => DecisionHandler.Decide(batch, request))
        {
            Lookup = ServingException.Checking(() => DecisionHandler.Check(request)),
            Span = ServingTelemetry.StartRequest("agent decide", traceParent),
            IsCostly = DecisionHandler.IsCostly(request),
        });

    public Task<Immutable<RewardStatus[]>> Reward(Reward[] rewards, string? traceParent) =>
        Counted(new BatchedRequest<Immutable<RewardStatus[]>>(batch => new(RewardHandler.Reward(batch, rewards)))
        {
            Lookup = ServingException.Checking(() => RewardHandler.Check(rewards)),
            Span = ServingTelemetry.StartRequest("agent reward", traceParent),
        });

    public Task<bool> Observe(ObservationBatch observations, string? traceParent) =>
        Counted(new BatchedRequest<bool>(batch => ObservationHandler.Observe(batch, observations))
        {
            Lookup = ServingException.Checking(() => ObservationHandler.Check(observations)),
            Span = ServingTelemetry.StartRequest("agent observe", traceParent),
            IsCostly = ObservationHandler.IsCostly(observations),
        });

    public Task<AgentState> GetState() =>
        Queue.Add(new BatchedRequest<AgentState>(AgentViews.State) { WaitsForSettlement = true });

    public Task<string> GetDescription(bool hasAllSettings) => Batched(batch => AgentViews.Description(batch, hasAllSettings));

    public Task<AgentHistory> GetHistory() => Batched(AgentViews.History);

    public Task<AgentResults> GetResults() =>
        Queue.Add(new BatchedRequest<AgentResults>(ResultsView.Results) { WaitsForSettlement = true, IsCostly = true });

    public async Task<ChangePage> GetChanges(long after, int limit) =>
        await ChangeReader.Read(services.Journal, await WholeJournal() with { After = after }, limit);

    public async Task<LogCursor> OpenLog(DateTimeOffset? from, DateTimeOffset? to) =>
        await new LogReader(services.Journal, services.Catalog, await WholeJournal()).Narrow(from, to);

    public async Task<LogPage> ReadLog(LogCursor cursor)
    {
        // Every reward that was accepted by this time is committed, so no row shows as expired and later as rewarded.
        var now = await Batched(batch => batch.Agent.Now);
        return await new LogReader(services.Journal, services.Catalog, cursor).Read(now);
    }

    public async Task Checkpoint()
    {
        var storing = await Exclusive(async owner =>
        {
            var session = await owner.Get();
            await session.SettleBacklog(MaxPagesBeforeCheckpoint);
            await session.Checkpoint();
            return session.Storing;
        });
        await storing;
    }

    public Task Delete() => Queue.Add(ExclusiveRequest.Of(owner => owner.Delete()));

    public Task Unload() => Queue.Add(ExclusiveRequest.Of(owner => owner.Unload()));

    private Task<LogCursor> WholeJournal() => Exclusive(async owner =>
    {
        var session = await owner.Get();
        return new LogCursor(session.Number, After: 0, session.Agent.Snapshot.Position);
    });

    private Task<T> Counted<T>(BatchedRequest<T> request)
    {
        traffic.Count(GrainContext);
        return Queue.Add(request);
    }

    private Task<T> Batched<T>(Func<RequestBatch, T> handle) => Queue.Add(new BatchedRequest<T>(handle));

    private Task<T> Costly<T>(Func<RequestBatch, T> handle) => Queue.Add(new BatchedRequest<T>(handle) { IsCostly = true });

    private Task<T> Exclusive<T>(Func<SessionOwner, Task<T>> handle) => Queue.Add(new ExclusiveRequest<T>(handle));

    private Task Tick()
    {
        // Asking for an agent that does not exist must not keep a grain, which no quota counts.
        if (Queue.IsUnused)
            DeactivateOnIdle();
        Queue.Tick();
        return Task.CompletedTask;
    }
}
