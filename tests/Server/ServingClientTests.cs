using System.Net;
using Microsoft.Extensions.DependencyInjection;
using PsOrleans.Client;
using PsOrleans.Contracts;
using PsOrleans.Silo;

namespace PsOrleans.Tests;

public sealed class ServingClientTests(ServingClientTests.WithGateway served) : IClassFixture<ServingClientTests.WithGateway>
{
    [Fact]
    public async Task The_client_runs_a_conversion_test()
    {
        await using var client = ServingClient.Create(new ClientOptions { Gateways = [$"localhost:{served.Gateway.Port}"] });
        await client.CreateTenantAsync("pages");
        var agent = client.Agent("sign-up", "pages");
        await agent.PutAsync(["old", "new"], new AgentSettings { DefaultReward = 0, Combine = Combine.Sum });
        await agent.PatchAsync(new() { ["control"] = "old", ["holdout"] = 0.1 });
        await agent.PutArmAsync(new Arm { Name = "new", Paused = true });
        await agent.ObserveAsync([new Observation { Arm = "old", Count = 100, Sum = 5 }]);

        var visit = new DecisionRequest { Subject = "ann", Context = new() { ["device"] = "phone" } };
        Assert.Equal(await agent.DecideAsync(visit), await agent.DecideAsync(visit));
        await agent.RewardSubjectAsync("ann", 1);
        await agent.RewardSubjectAsync("ann", 30);

        var results = await agent.GetResultsAsync();
        Assert.Equal([(1, 31, false), (0, 0, true)], results.Arms.Select(arm => (arm.Decisions, arm.Sum, arm.Paused)));
        var row = await agent.ReadLogAsync().SingleAsync();
        Assert.Equal(("ann", """{"device":"phone"}""", 31), (row.Subject, row.Context, row.Reward));
        var changes = await agent.ReadChangesAsync().ToListAsync();
        Assert.Equal(
            ["created with 2 arms", "set control to old, set holdout to 0.1", "paused new"],
            changes.Select(each => each.Summary));
        Assert.Equal(100, (await agent.GetStateAsync()).Observations);
        Assert.Equal(0.1, (await agent.GetDescriptionAsync()).Settings.Holdout);
    }

    [Fact]
    public async Task The_client_does_all_that_HTTP_does()
    {
        await using var services = new ServiceCollection().AddPsOrleansClient($"localhost:{served.Gateway.Port}")
            .BuildServiceProvider();
        var client = services.GetRequiredService<IServingClient>();
        var key = await client.CreateTenantAsync("shop", new Quotas { Agents = 5 });
        var agent = client.Agent("price", "shop");
        var model = new LinearModel
        {
            Noise = 1,
            Weights = [new() { HalfLife = 3600, Sd = 1 }],
            Arms = [new() { Name = "low", Features = [1] }],
        };
        await agent.PutAsync(model, new AgentSettings { Clock = Clock.Wall, Policy = new Greedy() });
        await agent.PutArmAsync(new FeatureArm { Name = "high", Features = [2] });
        await agent.ObserveAsync(
            [new Observation { Arm = "low", Value = 2, Features = [1], At = served.Clock.GetUtcNow().AddHours(-1) }]);

        var decision = await agent.DecideAsync(
            new() { Arms = ["low", "high"], Features = new Dictionary<string, IReadOnlyList<double>> { ["low"] = [3] } });
        Assert.Equal(("low", 1, 7), (decision.Arm, decision.Probability, Guid.Parse(decision.Id).Version));
        Assert.Equal([0.5, 1], (await agent.GetStateAsync()).Arms.Select(arm => Math.Round(arm.Mean, 9)));
        Assert.Equal(
            (RewardStatus.Accepted, RewardStatus.Unknown),
            (await agent.RewardAsync(decision.Id, 4), await agent.RewardAsync("x", 4)));
        var row = await agent.ReadLogAsync().SingleAsync();
        Assert.Equal((decision, 4, DecisionStatus.Rewarded), (row.Decision, row.Reward, row.Status));
        Assert.Equal("1", (await (served.Api with { Key = key.Key }).Get("price"))["rewards"]);

        var limited = served.Api with { Key = (await client.ReplaceDecideKeyAsync("shop")).Key };
        Assert.Equal("duplicate", await limited.Reward("price", decision.Id, 4));
        (await limited.Get("price")).IsProblem(403);

        var refused = await Assert.ThrowsAsync<ServingException>(() => agent.RewardAsync(decision.Id, double.NaN));
        Assert.Equal(Refusal.BadInput, refused.Reason);
        await agent.DeleteArmAsync("high");
        var (read, settings) = await agent.GetDescriptionAsync();
        Assert.Equal(
            (3600, Clock.Wall, "greedy"), (((LinearModel)read).Weights[0].HalfLife, settings.Clock, settings.Policy.Kind));
        Assert.Equal(["price"], await client.ListAgentsAsync("shop").ToArrayAsync());
        Assert.Contains(await client.ListTenantsAsync().ToListAsync(), tenant => tenant is { Name: "shop", Quotas.Agents: 5 });

        // A tenant of the same name is another tenant, and the client finds it.
        await served.Api.Delete("/v1/tenants/shop");
        await served.Api.Post("/v1/tenants", new { name = "shop" });
        Assert.Equal(0, (await agent.PutAsync(["a", "b"])).Decisions);
        await agent.DeleteAsync();
        await agent.DeleteAsync();
        Assert.Equal(Refusal.NotFound, (await Assert.ThrowsAsync<ServingException>(() => agent.DecideAsync())).Reason);
    }

    [Fact]
    public async Task Calls_are_retried_across_a_restart_and_take_effect_once()
    {
        await using var client = ServingClient.Create(
            new ClientOptions { Gateways = [$"{served.Gateway}"], RetryFor = TimeSpan.FromMinutes(2) });
        await client.CreateTenantAsync("patient");
        var agent = client.Agent("steady", "patient");
        await agent.PutAsync(["a", "b"]);
        var restart = served.Restart();
        var made = await Task.WhenAll(Enumerable.Range(0, 8).Select(async _ =>
        {
            var count = 1;
            for (; !restart.IsCompleted; count++)
                await agent.DecideAsync();
            await agent.DecideAsync();
            return count;
        }));
        await restart;
        Assert.Equal(made.Sum(), (await agent.GetStateAsync()).Decisions);
    }

    [Fact]
    public async Task A_gateway_that_takes_the_connection_and_never_answers_is_unavailable()
    {
        using var silent = new System.Net.Sockets.TcpListener(IPAddress.Loopback, 0);
        silent.Start();
        await using var client = ServingClient.Create(
            new ClientOptions { Gateways = [$"{silent.LocalEndpoint}"], RetryFor = default });
        var refusal = await Assert.ThrowsAsync<ServingException>(() => client.Agent("a").DecideAsync());
        Assert.Equal(Refusal.Unavailable, refusal.Reason);
    }

    public sealed class WithGateway : ServedWithKeys
    {
        internal IPEndPoint Gateway { get; } = Ports.Free(new IPEndPoint(IPAddress.Loopback, 0), "");

        internal override ServerOptions Options => base.Options with { GatewayEndpoint = Gateway };
    }
}
