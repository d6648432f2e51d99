using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace PsOrleans.Tests;

/// <summary>
/// Fills a server with something of everything that is stored. An agent's name starts with its model, and says what it is for.
/// </summary>
internal sealed class Sample(Served served, Api api)
{
    /// <summary>It stays open while the whole sample is stored.</summary>
    public static readonly TimeSpan RewardWindow = TimeSpan.FromHours(1);

    // An agent pools the plays that are more than 1,024 behind its latest, in blocks of 128.
    private const int PlaysKeptExact = 1024;
    private const int PooledBlocks = 3;
    private const int DecisionsPerBlock = 16;
    private const int ObservationsPerBlock = 112;

    private const int ClickObservations = 3000;

    // It gives a wall clock's pace that is not the default. Nine of them pass before an agent checkpoints by itself.
    private static readonly TimeSpan StepInterval = TimeSpan.FromSeconds(3);

    private static readonly double[] ClickRates = [0.01, 0.07, 0.02];

    /// <summary>Stores the sample, leaves every agent unloaded, and gives the tenant's key.</summary>
    public static async Task<string> Store(Served served)
    {
        var tenant = new { name = "default", quotas = new { agents = 50, requestsPerSecond = 100_000 } };
        var key = (await served.Api.Post("/v1/tenants", tenant))["key"];
        await new Sample(served, served.Api with { Key = key }).StoreAgents();
        await SampleRuns.Store(served);
        return key;
    }

    private static string Describe(string model, string settings = "") =>
        Agents.Yaml(model, $"rewardWindow: {RewardWindow.TotalSeconds}s, {settings}");

    private static string DescribeOnWallClock(string model) =>
        Regex.Replace(Describe(model, "clock: wall"), @"(gamma|redraw): 0\.\d+", "halfLife: 30m");

    private async Task StoreAgents()
    {
        // These come first, since they let days pass.
        await StorePruned();
        await StoreLate("ar1-late", "");
        await StoreLate("logistic-late-default", "defaultReward: 0");

        // These move the clock too, so they take turns.
        foreach (var model in Agents.Models.Keys)
            await StorePlain($"{model}-wall", DescribeOnWallClock(model), StepInterval);
        await StorePlain("linear-wall-varying", DescribeOnWallClock("linear"), StepInterval);
        await StorePooled("ar1-pooled-wall", DescribeOnWallClock("ar1"), StepInterval);

        await Task.WhenAll(
        [
            .. Agents.Models.Keys.Select(model => StorePlain($"{model}-decisions", Describe(model))),
            .. Agents.Models.Keys.Select(model => StorePooled($"{model}-pooled", Describe(model))),
            StorePooled("linear-pooled-varying", Describe("linear")),
            StorePooled("logistic-pooled-varying", Describe("logistic").Replace("{ features: [0.5, -1] }", "{}")),
            StorePooled("ar1-pooled-default", Describe("ar1", "defaultReward: 0.25")),
            StoreClicks(),
            StoreChangedArms(),
            StoreChangedWeights(),
            StoreWithNoSnapshot(),
            StoreWithArmsAhead(),
        ]);
    }

    private async Task<SampleAgent> Create(string name, string yaml)
    {
        var agent = new SampleAgent(served, api, name);
        await agent.Put(yaml);
        return agent;
    }

    private async Task StorePlain(string name, string yaml, TimeSpan interval = default)
    {
        var agent = await Create(name, yaml);
        await agent.Observe(3, SampleAgent.FirstBatch);
        await agent.Play(4, interval);
        await agent.LeaveOpen();
        await agent.Play(4, interval);
        await agent.Checkpoint();
        await agent.Play(3, interval);
        await agent.LeaveOpen();
        await agent.Unload();
    }

    private async Task StorePooled(string name, string yaml, TimeSpan interval = default)
    {
        var agent = await Create(name, yaml);
        await agent.Observe(20, SampleAgent.FirstBatch);
        List<Chosen> pooled = [];
        for (var block = 0; block < PooledBlocks; block++)
        {
            await agent.LeaveOpen();
            pooled.Add(await agent.Decide());
            await agent.Play(DecisionsPerBlock - 2);
            await agent.Observe(ObservationsPerBlock);
            served.Clock.Advance(interval);
        }

        // One agent's new parameters wait behind its backlog.
        if (name == "ar1-pooled")
            await agent.PutArm("2", "{ mean: 0.1, gamma: 0.9995, sd: 0.7, noise: 1 }");
        await agent.Observe(PlaysKeptExact);
        await agent.Reward(pooled[0]);
        await agent.Play(3);
        await agent.LeaveOpen();
        await agent.Checkpoint();
        await agent.Reward(pooled[1]);
        await agent.Play(2);
        await agent.Unload();
    }

    private async Task StorePruned()
    {
        var drifting = await Create("ar1-pruned", Describe("ar1", "retention: 1d"));
        await drifting.Observe(3, SampleAgent.FirstBatch);
        await drifting.Play(10);
        await drifting.PutArm("4", "{ gamma: 0.99, sd: 1, noise: 1 }");

        var clicked = await Create("auto-pruned", Describe("auto", "retention: 1d"));
        clicked.Rates = ClickRates;
        await clicked.Observe(ClickObservations, SampleAgent.FirstBatch);
        await clicked.Play(5);

        served.Clock.Advance(TimeSpan.FromDays(2));
        foreach (var agent in new[] { drifting, clicked })
        {
            await agent.Play(3);
            await agent.Checkpoint();
            await agent.Play(2);
            await agent.LeaveOpen();
            await agent.Unload();
        }
    }

    private async Task StoreLate(string name, string settings)
    {
        var agent = await Create(name, Describe(name.Split('-')[0], settings));
        await agent.Play(3);
        await agent.LeaveOpen();
        var first = await agent.Decide();
        var second = await agent.Decide();
        served.Clock.Advance(RewardWindow);
        Assert.Equal("late", await agent.Reward(first));
        await agent.Checkpoint();
        Assert.Equal("late", await agent.Reward(second));
        await agent.Unload();
    }

    private async Task StoreClicks()
    {
        var agent = await Create("auto-clicks", Describe("auto"));
        agent.Rates = ClickRates;
        await agent.Observe(ClickObservations, SampleAgent.FirstBatch);
        await agent.Checkpoint();
        await agent.Play(5);
        await agent.Unload();
    }

    // The open decision makes the new parameters wait in the snapshot. Only the first snapshot after a removal lists the arm.
    private async Task StoreChangedArms()
    {
        var agent = await Create("ar1-changed", Describe("ar1"));
        await agent.Play(6);
        await agent.Checkpoint();
        await agent.LeaveOpen();
        await agent.PutArm("1", "{ gamma: 0.95, sd: 2, noise: 0.5 }");
        await agent.Reward(await agent.Decide(arms: ["1", "2"]));
        await agent.Decide(arms: ["2"]);
        await agent.DeleteArm("2");
        await agent.PutArm("2", "{ mean: 0.5, gamma: 0.99, sd: 1, noise: 1 }");
        await agent.Play(4);
        await agent.Checkpoint();
        await agent.Put(Describe("ar1", "policy: ts, minProbability: 0.05"));
        await agent.DeleteArm("3");
        await agent.PutArm("3", "{ gamma: 0.8, sd: 1, noise: 1 }");
        await agent.Play(4);
        await agent.Unload();
    }

    private async Task StoreChangedWeights()
    {
        var agent = await Create("linear-changed-varying", Describe("linear"));
        await agent.Play(4);
        await agent.LeaveOpen();
        await agent.Put(Describe("linear").Replace("gamma: 0.99", "gamma: 0.9"));
        await agent.Reward(await agent.Decide(arms: ["1", "3"]));
        await agent.Checkpoint();
        await agent.Unload();
    }

    // An agent checkpoints as soon as it is made, so only a crash leaves it with no snapshot. This leaves what that would.
    private async Task StoreWithNoSnapshot()
    {
        var agent = await Create("ar1-no-snapshot", Describe("ar1"));
        await agent.Play(4);
        await agent.LeaveOpen();
        await agent.Play(2);
        await agent.Unload();
        await Execute($"DELETE FROM snapshots WHERE {SampleAgent.OwnRows}", agent.Name);
        await Execute($"DELETE FROM posteriors WHERE {SampleAgent.OwnRows}", agent.Name);
    }

    // This leaves what a crash would between the storing of the arms and that of the snapshot.
    private async Task StoreWithArmsAhead()
    {
        var agent = await Create("ar1-arms-ahead", Describe("ar1"));
        await agent.Play(4);
        await agent.Checkpoint();
        var earlier = await agent.ReadSnapshot();
        await agent.Play(6);
        await agent.Checkpoint();
        await agent.Unload();
        await Execute(
            $"UPDATE snapshots SET state = @1, position = @2 WHERE {SampleAgent.OwnRows}",
            agent.Name,
            earlier,
            (long)JsonNode.Parse(earlier)!["value"]!["position"]!);
    }

    private Task<int> Execute(string sql, params object[] values) =>
        served.Database.Write(session => session.Execute(sql, values));
}
