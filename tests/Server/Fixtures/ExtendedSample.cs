using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging.Abstractions;
using PsOrleans.Serving;
using PsOrleans.Silo;

namespace PsOrleans.Tests;

/// <summary>Fills a server with what release 0.2.0 added to the stored formats. <see cref="Sample"/> has the rest.</summary>
internal sealed class ExtendedSample(Served served, Api api)
{
    public const long ClockStep = 7000;

    // An agent pools the interactions that are more than 1,024 behind its latest, in blocks of 128.
    private const int FillsBacklog = 1024 + 128;

    private const string Conversion = "arms: ['1', '2', '3'], defaultReward: 0, control: '1', holdout: 0.2";

    /// <summary>Stores the sample, leaves every agent unloaded, and gives the tenant's full key and its decide key.</summary>
    public static async Task<(string Key, string DecideKey)> Store(Served served)
    {
        var key = (await served.Api.Post("/v1/tenants", new { name = "default", quotas = new { arms = 40 } }))["key"];
        var decideKey = (await served.Api.Post("/v1/tenants/default/key", new { scope = "decide" }))["key"];
        await new ExtendedSample(served, served.Api with { Key = key }).StoreAgents();
        await ExtendedRuns.Store(served);
        await StoreClock(served);
        return (key, decideKey);
    }

    // A server on a test's clock stores none, so this runs the service that would. The clock has once been stepped.
    private static async Task StoreClock(Served served)
    {
        var now = served.Clock.GetUtcNow().ToUnixTimeMilliseconds();
        var clock = new SteadyClock(() => 1000, "sample", now, new ClockState { Time = now, Stepped = ClockStep });
        using var keeper = new ClockKeeper(served.Database, clock, NullLogger<ClockKeeper>.Instance);
        await keeper.StartAsync(default);
        await Check.Eventually(async () => await served.Count("clock") == 1);
        await keeper.StopAsync(default);
    }

    private async Task StoreAgents()
    {
        await StoreSettled(
            await Create("sums", $"{Conversion}, combine: sum, sticky: 1d"),
            await Create("maxima", $"{Conversion}, combine: max, waitForWindow: true, policy: ts"),
            await Create("ranking", $"model: contextual, {Conversion}"));
        await StoreTotals();
        await StoreChanges();
        await StoreBackfill();
        await StoreBacklog("backlog", Conversion);
        await StoreBacklog("ranking-backlog", "model: contextual, arms: ['1', '2', '3'], defaultReward: 0");
        await StoreAheadOfClock();
    }

    private async Task<ExtendedAgent> Create(string name, string settings)
    {
        var agent = new ExtendedAgent(served, api, name);
        await agent.Basic.Put($"{{ seed: 1, rewardWindow: {Sample.RewardWindow.TotalSeconds}s, {settings} }}");
        return agent;
    }

    // Some visits have settled, some are open in the snapshot, and some are only in the journal.
    private async Task StoreSettled(params ExtendedAgent[] agents)
    {
        foreach (var agent in agents)
            await agent.Visit(first: 0, count: 40);
        served.Clock.Advance(Sample.RewardWindow);
        foreach (var agent in agents)
        {
            await agent.Visit(first: 40, count: 10);
            await agent.Finish();
        }
    }

    private async Task StoreTotals()
    {
        var agent = await Create("totals", "arms: ['1', '2', '3'], clock: wall");
        await agent.Visit(first: 0, count: 3);
        served.Clock.Advance(TimeSpan.FromSeconds(10));
        object[] totals =
        [
            new { arm = "1", count = 900, sum = 30 },
            new { arm = "2", count = 800, sum = 95.5, sumOfSquares = 210.25 },
        ];
        Assert.Equal("accepted", (await api.Post("totals/observations", new { observations = totals }))["status"]);
        await agent.Finish();
    }

    // The open decisions make the removal wait in the snapshot. It also has a seed that the server drew.
    private async Task StoreChanges()
    {
        var agent = new ExtendedAgent(served, api, "changes");
        await agent.Basic.Put("{ arms: ['1', '2', '3', '4', '5'], rewardWindow: 1h, control: '1' }");
        await agent.Visit(first: 0, count: 10);
        await agent.Basic.PutArm("2", "{ paused: true }");
        await agent.Basic.PutArm("3", "{ minProbability: 0.2 }");
        await agent.Basic.DeleteArm("4");

        // These make arm 5 so unlikely that later decisions say nothing about its lift.
        object[] observations = [new { arm = "5", count = 100_000, sum = 0 }, new { arm = "1", count = 100_000, sum = 50_000 }];
        Assert.Equal("accepted", (await api.Post("changes/observations", new { observations }))["status"]);
        await agent.Visit(first: 10, count: 5);
        await agent.Finish();
    }

    // This leaves what a checkpoint would while the results of an earlier release's agent are still to be counted.
    private async Task StoreBackfill()
    {
        var agent = await Create("backfill", Agents.Models["ar1"]);
        await agent.Visit(first: 0, count: 6);
        await agent.Visit(ExtendedAgent.FirstLateVisitor, count: 2);
        await agent.Basic.Checkpoint();
        await agent.Basic.Unload();
        var snapshot = AgentSnapshot.Format.Read(await agent.Basic.ReadSnapshot());
        snapshot.Results = new ResultsState
        {
            Arms = snapshot.Results!.Arms.ToDictionary(arm => arm.Key, _ => new ArmTotals()),
            Backfill = new Backfill { Through = snapshot.Position, SettledThrough = snapshot.Unsettled.After, FirstDecision = 2 },
        };
        var json = AgentSnapshot.Format.Write(snapshot, snapshot.FormatNumber);
        await served.Database.Write(session =>
            session.Execute($"UPDATE snapshots SET state = @1 WHERE {SampleAgent.OwnRows}", "backfill", json));
    }

    private async Task StoreBacklog(string name, string settings)
    {
        var agent = await Create(name, settings);
        await agent.Visit(first: 0, count: 20);

        // These are younger than the usual delay of a reward, so a contextual agent holds them back.
        await agent.Decide(first: 20, count: 4);
        var observations = Enumerable.Range(0, FillsBacklog).Select(step => new JsonObject
        {
            ["arm"] = agent.Ranks && step % 3 == 2 ? "story-0" : $"{1 + (step % 3)}",
            ["value"] = step % 7 == 0 ? 1 : 0,
            ["context"] = agent.Ranks ? new JsonObject { ["device"] = step % 2 == 0 ? "phone" : "desktop" } : null,
        });
        Assert.Equal("accepted", (await api.Post($"{name}/observations", new { observations }))["status"]);
        await agent.Finish(pause: TimeSpan.Zero);
    }

    private async Task StoreAheadOfClock()
    {
        var agent = await Create("ahead", "arms: ['1', '2', '3']");
        var now = served.Clock.GetUtcNow();
        served.Clock.Advance(TimeSpan.FromMinutes(10));
        await agent.Visit(first: 0, count: 3);
        served.Clock.AdjustTime(now);
        await agent.Visit(first: 3, count: 3);
        await agent.Finish();
    }
}
