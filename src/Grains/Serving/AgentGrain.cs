using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Orleans.Concurrency;
using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

// Reentrant, so that calls gather while a commit is under way. The queue keeps them in order.
[Reentrant]
[GrainType("agent")]
[CollectionAgeLimit(Minutes = 5)]
internal sealed class AgentGrain(IJournal journal, [FromKeyedServices(typeof(Clock))] TimeProvider clock, ILogger<AgentGrain> log)
    : Grain, IAgentGrain
{
    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(500);

    private AgentKey Key => AgentKey.Parse(this.GetPrimaryKeyString());

    private CallQueue Calls => field ??= new CallQueue(Key, journal, GrainFactory, clock, log);

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        this.RegisterGrainTimer(Tick, new GrainTimerCreationOptions(TickInterval, TickInterval) { Interleave = true });
        return Task.CompletedTask;
    }

    public async Task<Change> Put(string description)
    {
        var wanted = ServingException.Checking(() => Roster.Checked(AgentDescription.Read(JsonTree.Parse(description).Root)));
        await Alone(async () =>
        {
            if (await Calls.Agent() is null)
                await GrainFactory.GetGrain<ITenantGrain>(Key.Tenant).AddAgent(Key.Name);
        });
        return await Calls.Add(new Call<Change>(round => round.Put(wanted)) { Creates = true, IsCostly = true });
    }

    public Task<Change> PutArm(string name, string? parameters, bool isInSeconds) => Calls.Add(
        new Call<Change>(round => round.PutArm(name, JsonTree.Parse(parameters ?? "{}").Root, isInSeconds)) { IsCostly = true });

    public Task DeleteArm(string name) => Calls.Add(new Call<Change>(round => round.DeleteArm(name)) { IsCostly = true });

    public Task<Decision> Decide(DecisionRequest request, string? traceParent) =>
        Calls.Add(new Call<Decision>(round => round.Decide(request))
        {
            Ids = ServingException.Checking(() => Requests.Check(request)),
            Span = ServingTelemetry.StartCall("agent decide", traceParent),
        });

    public Task<Immutable<RewardStatus[]>> Reward(Reward[] rewards, string? traceParent) =>
        Calls.Add(new Call<Immutable<RewardStatus[]>>(round => new(round.Reward(rewards)))
        {
            Ids = ServingException.Checking(() => Requests.Check(rewards)),
            Span = ServingTelemetry.StartCall("agent reward", traceParent),
        });

    public Task<bool> Observe(ObservationBatch batch, string? traceParent) =>
        Calls.Add(new Call<bool>(round => round.Observe(batch))
        {
            Ids = ServingException.Checking(() => Requests.Check(batch)),
            Span = ServingTelemetry.StartCall("agent observe", traceParent),
            IsBatch = true,
            IsCostly = batch.Observations.Count > 100,
        });

    public Task<AgentState> GetState() => Calls.Add(new Call<AgentState>(round => round.State()) { IsPatient = true });

    public Task<string> GetDescription() => Calls.Add(new Call<string>(round => round.Bandit.Roster.Description.ToJson()));

    public Task<AgentHistory> GetHistory() => Calls.Add(new Call<AgentHistory>(round => round.History()));

    public async Task<LogCursor> OpenLog(DateTimeOffset? from, DateTimeOffset? to)
    {
        LogCursor whole = null!;
        await Alone(async () =>
        {
            var agent = await Existing();
            whole = new LogCursor(agent.Number, 0, agent.Bandit.Snapshot.Position);
        });
        return await new LogReader(journal, whole).Narrow(from, to);
    }

    // The round gives a time at which every reward that was accepted is committed, so no row shows as expired and later as
    // rewarded.
    public async Task<LogPage> ReadLog(LogCursor cursor) =>
        await new LogReader(journal, cursor).Read(await Calls.Add(new Call<long>(round => round.Bandit.Time)));

    public async Task Checkpoint()
    {
        var stored = Task.CompletedTask;
        await Alone(async () =>
        {
            var agent = await Existing();
            await agent.CatchUp(pages: 50);
            await agent.Checkpoint();
            stored = agent.Storing;
        });
        await stored;
    }

    public Task Delete() => Alone(async () =>
    {
        var stored = await journal.Open(Key) ?? throw ServingException.NoSuch("agent", Key.Name);
        Calls.Drop();
        await journal.Delete(stored.Number);
    });

    // A snapshot that landed while the agent was loaded again would fail that load.
    public Task Unload() => Alone(async () =>
    {
        await Task.WhenAny(Calls.Storing);
        Calls.Drop();
    });

    private Task<bool> Alone(Func<Task> work) => Calls.Add(new Call<bool>(null) { Alone = work });

    private async Task<LoadedAgent> Existing() =>
        await Calls.Agent() is { Bandit.Exists: true } agent ? agent : throw ServingException.NoSuch("agent", Key.Name);

    private Task Tick()
    {
        // Asking for an agent that does not exist must not keep a grain, which no quota counts.
        if (Calls.IsEmpty)
            DeactivateOnIdle();
        Calls.Tick();
        return Task.CompletedTask;
    }
}
