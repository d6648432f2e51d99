namespace PsOrleans.Tests;

/// <summary>Reads what the command really sends to a collector.</summary>
public sealed class TelemetryTests : IDisposable
{
    private readonly Folder _folder = new();
    private readonly Collector _collector = new();

    [Fact]
    public async Task A_run_is_one_trace_from_command_to_shards_with_its_regret_and_metrics()
    {
        _folder.Write("t.yaml", """
            horizon: 100
            trials: 20000
            policies: [ps, ts]
            environments: { model: ar1, arms: { gamma: 0.9, sd: 1, noise: 1, count: 2 } }
            """);
        var cell = (await Command.Run(_folder, $"{_collector.Variables} run t.yaml --json")).Json.GetProperty("cells")[0];
        var regret = 100 * 20_000 * cell.GetProperty("regret").GetProperty("dynamic").GetProperty("mean").GetDouble();

        var spans = _collector.Spans;
        var command = Assert.Single(spans["psorleans run"]);
        var coordinator = Assert.Single(spans["coordinator"]);
        Assert.Equal(command.Id, coordinator.Parent);
        Assert.InRange(spans["shard"].Count(), 2, 100);
        Assert.All(spans["shard"], shard => Assert.Equal((command.Trace, coordinator.Id), (shard.Trace, shard.Parent)));

        static double Regret(Span span) => BitConverter.ToDouble(span.Message.Attribute(9, "psorleans.regret.ps").Bytes(4));
        Assert.Equal(regret, Regret(coordinator), 1e-9 * regret);
        Assert.Equal(regret, spans["shard"].Max(Regret), 1e-9 * regret);

        Assert.Equal(regret, BitConverter.ToDouble(Point("psorleans.regret", "policy", "ps").Bytes(4)), 1e-9 * regret);
        Assert.Equal(20_000, BitConverter.ToInt64(Point("psorleans.trials", "policy", "ps").Bytes(6)));
        Assert.Equal(2_000_000, BitConverter.ToInt64(Point("psorleans.steps", "policy", "ps").Bytes(6)));
    }

    [Fact]
    public async Task A_request_is_one_trace_down_to_its_commit_and_its_regret_is_counted()
    {
        const string Trace = "0af7651916cd43dd8448eb211c80319c";
        Shell.Need("sh");
        var serve = Manual.CommandLine(Shell.Blocks("docs/reference/telemetry.md", "sh")[^1]);
        using var server = await new ServerProcess(_folder, serve.Replace("http://localhost:4318", _collector.Url)).Start();
        var agent = await server.Api.Create(
            "{ model: ar1, policy: random, seed: 1, arms: [{ gamma: 1, sd: 0, noise: 1 }, { mean: 3, gamma: 1, sd: "
            + "0, noise: 1 }] }");
        var decisions = await server.Api.DecideMany(agent, 40);
        var reward = new { decision = decisions[0].Id, value = 1 };
        await server.Api.Send("POST", $"{agent}/rewards", reward, ("traceparent", $"00-{Trace}-b7ad6b7169203331-01"));
        Assert.Matches(
            """http_server_request_duration_seconds_count{.*http_route="/v1/agents/{agent}/decisions".*} 40""",
            (await server.Api.Get("/metrics")).Text);
        await server.Drain();

        var spans = _collector.Spans;
        var request = spans["POST /v1/agents/{agent}/rewards"].Single();
        var grain = spans["agent reward"].Single();
        var commit = spans["commit"].Single(span => span.Trace == Trace);
        Assert.Equal((Trace, request.Id, grain.Id), (request.Trace, grain.Parent, commit.Parent));
        Assert.Equal(40, BitConverter.ToInt64(Point("psorleans.decisions", "agent", agent).Bytes(6)));
        Assert.Equal(1, BitConverter.ToInt64(Point("psorleans.rewards", "status", "accepted").Bytes(6)));
        Assert.Equal(
            3 * decisions.Count(decision => decision.Arm == "1"),
            BitConverter.ToDouble(Point("psorleans.exploration.regret", "agent", agent).Bytes(4)));
    }

    public void Dispose()
    {
        _collector.Dispose();
        _folder.Dispose();
    }

    private Message Point(string metric, string label, string value) =>
        _collector.Metrics.Last(each => each.Text(1) == metric)[7].Single()[1].Single(point =>
            point.Attribute(7, label).Text(1) == value);
}
