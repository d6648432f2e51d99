using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Client;

// Lists are copied into arrays, since Orleans cannot send every type that a caller's list may have.
internal sealed class AgentClient(GatewayClient client, string tenant, string name) : IAgentClient
{
    private const int ChangesPerPage = 100;

    private static string? TraceParent => Activity.Current is { Recorded: true } span ? span.Id : null;

    public async Task<AgentState> PutAsync(Model model, AgentSettings? settings = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        var description = new AgentDescription(model, settings ?? new AgentSettings());
        var json = ServingException.Checking(() => description.WithListedArms(client.Catalog).ToJson());
        return (await Call(agent => agent.Put(json), cancellation).ConfigureAwait(false)).State;
    }

    public Task<AgentState> PutAsync(
        IEnumerable<string> arms, AgentSettings? settings = null, CancellationToken cancellation = default) =>
        PutAsync(new AutoModel { Arms = [.. arms.Select(arm => new Arm { Name = arm })] }, settings, cancellation);

    public async Task<AgentState> PatchAsync(JsonObject patch, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(patch);
        var json = patch.ToJsonString();
        return (await Call(agent => agent.Patch(json), cancellation).ConfigureAwait(false)).State;
    }

    public async Task<AgentState> PutArmAsync(Arm arm, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(arm);
        var parameters = DescriptionWriter.ToJson(arm);
        var call = Call(agent => agent.PutArm(Names.Check(arm.Name, new("name")), parameters, isInSeconds: true), cancellation);
        return (await call.ConfigureAwait(false)).State;
    }

    public Task DeleteArmAsync(string arm, CancellationToken cancellation = default) =>
        client.Delete(tenant, (grains, number) => Grain(grains, number).DeleteArm(arm), cancellation);

    public Task<Decision> DecideAsync(DecisionRequest? request = null, CancellationToken cancellation = default)
    {
        var sent = ToSend(request ?? new DecisionRequest());
        return Call(agent => agent.Decide(sent, TraceParent), cancellation);
    }

    public async Task<IReadOnlyList<Decision>> DecideManyAsync(
        IEnumerable<DecisionRequest> requests, CancellationToken cancellation = default)
    {
        var sent = requests.Select(ToSend).ToArray();
        return (await Call(agent => agent.DecideList(sent, TraceParent), cancellation).ConfigureAwait(false)).Value;
    }

    public async Task<RewardStatus> RewardAsync(string decision, double value, CancellationToken cancellation = default) =>
        (await RewardAsync([new Reward { Decision = decision, Value = value }], cancellation).ConfigureAwait(false))[0];

    public async Task<IReadOnlyList<RewardStatus>> RewardAsync(
        IEnumerable<Reward> rewards, CancellationToken cancellation = default)
    {
        var sent = rewards.Select(reward => reward with { Id = reward.Id ?? NewId() }).ToArray();
        return (await Call(agent => agent.Reward(sent, TraceParent), cancellation).ConfigureAwait(false)).Value;
    }

    public Task ObserveAsync(IEnumerable<Observation> observations, string? id = null, CancellationToken cancellation = default)
    {
        var batch = new ObservationBatch
        {
            Id = id ?? NewId(),
            Observations = observations.Select(each => each with { Features = each.Features?.ToArray() }).ToArray(),
        };
        return Call(agent => agent.Observe(batch, TraceParent), cancellation);
    }

    public Task<AgentState> GetStateAsync(CancellationToken cancellation = default) =>
        Call(agent => agent.GetState(), cancellation);

    public Task<AgentResults> GetResultsAsync(CancellationToken cancellation = default) =>
        Call(agent => agent.GetResults(), cancellation);

    public async IAsyncEnumerable<AgentChange> ReadChangesAsync([EnumeratorCancellation] CancellationToken cancellation = default)
    {
        for (var next = "0"; next is not null;)
        {
            var after = long.Parse(next, provider: null);
            var page = await Call(agent => agent.GetChanges(after, ChangesPerPage), cancellation).ConfigureAwait(false);
            foreach (var change in page.Changes)
                yield return change;
            next = page.Next;
        }
    }

    public async Task<(Model Model, AgentSettings Settings)> GetDescriptionAsync(CancellationToken cancellation = default)
    {
        var json = await Call(agent => agent.GetDescription(hasAllSettings: true), cancellation).ConfigureAwait(false);
        var (model, settings) = client.Catalog.ReadDescription(json);
        return (model, settings);
    }

    public async IAsyncEnumerable<LogRow> ReadLogAsync(
        DateTimeOffset? from = null, DateTimeOffset? to = null, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        var cursor = await Call(agent => agent.OpenLog(from, to), cancellation).ConfigureAwait(false);
        await foreach (var row in cursor.Rows(next => Call(agent => agent.ReadLog(next), cancellation)).ConfigureAwait(false))
            yield return row;
    }

    public Task DeleteAsync(CancellationToken cancellation = default) =>
        client.Delete(tenant, (grains, number) => Grain(grains, number).Delete(), cancellation);

    // Ids in the order of time keep the database's index compact.
    private static string NewId() => Guid.CreateVersion7().ToString();

    private static DecisionRequest ToSend(DecisionRequest request) => request with
    {
        Id = request.Id ?? NewId(),
        Arms = request.Arms?.ToArray(),
        Features = request.Features?.ToDictionary(arm => arm.Key, arm => (IReadOnlyList<double>)arm.Value.ToArray()),
    };

    private IAgentGrain Grain(IGrainFactory grains, long number) => new AgentKey(number, name).In(grains);

    private Task<T> Call<T>(Func<IAgentGrain, Task<T>> call, CancellationToken cancellation) =>
        client.Call(tenant, (grains, number) => call(Grain(grains, number)), cancellation);
}
