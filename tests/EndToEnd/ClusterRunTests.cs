namespace PsOrleans.Tests;

[Collection<Alone>]
public sealed class ClusterRunTests
{
    private const string Experiment = """
        horizon: 1000
        trials: 48000
        environments:
          - { model: ar1, arms: [{ gamma: 0.1, sd: 1, noise: 1 }, { gamma: 0.9, sd: 1, noise: 1 }] }
          - { model: modulated, arms: { prior: { values: [0.2, 0.8] }, redraw: 0.1, count: 2 } }
        policies: [ps, { kind: d-ts, discount: 0.9, range: [-3, 3] }]
        """;

    [Fact]
    public async Task Cells_are_those_of_a_local_run_while_silos_die_and_join_and_the_client_leaves()
    {
        using var collector = new Collector();
        using var silos = new Silos(SharedPostgres.Server.NewDatabase(), $"{collector.Variables} OTEL_BSP_SCHEDULE_DELAY=200");
        silos.Folder.Write("drift.yaml", Experiment);
        var local = await Command.Run(silos.Folder, "run drift.yaml --json --out local");
        await silos.Add(3);
        string Status(string key) => $"(SELECT status::json #>> '{{value,{key}}}' FROM experiments)";
        ServerProcess Coordinator() => silos[(string)silos.Query($"SELECT {Status("coordinator")}")!];
        Task Reached(double share) => silos.Until($"{Status("progress,steps")}::float8 >= {share * 192e6}");

        using (var client = new Command(silos.Folder, silos.Line("run drift.yaml --json")))
        {
            await Reached(0.05);
            client.Signal("INT");
            Assert.Contains("keeps running", (await client.End()).Errors);
        }

        silos.All.First(silo => silo != Coordinator()).Dispose();
        await silos.Add(1);
        await Reached(0.3);

        // With no client left, only the cluster itself can start another coordinator.
        Coordinator().Dispose();
        Assert.Equal(0, silos.Query("SELECT state FROM experiments"));
        await silos.Until("attempt > 1 FROM experiments");
        Assert.Equal(local.Cells, (await silos.Run("run drift.yaml --json")).Cells);
        Assert.Equal("finished", (await silos.Show("drift")).GetProperty("state").GetString());

        // All four silos played shards, and in the trace of the first command.
        var trace = collector.Spans["psorleans run"].First().Trace;
        Assert.Equal(4, collector.Spans["shard"].Where(span => span.Trace == trace).DistinctBy(span => span.Process).Count());
    }

    [Fact]
    public async Task Experiments_are_listed_shown_and_cancelled_and_a_long_one_starves_nothing()
    {
        using var silos = new Silos(SharedPostgres.Server.NewDatabase());
        Assert.Contains("lists no running silo", (await silos.Run("experiments list")).Errors);
        var silo = (await silos.Add(1))[0];
        silos.Folder.Write("endless.yaml", Experiment.Replace("horizon: 1000", "horizon: 1000000000"));
        using var endless = new Command(silos.Folder, silos.Line("run endless.yaml"));
        await silos.Until("count(status) = 1 FROM experiments");

        var paper = await silos.Run("paper coins --trials 20 --json");
        Assert.Equal(
            (await Command.Run(silos.Folder, "paper coins --trials 20 --json --out local")).Json.ToString(),
            paper.Json.ToString());
        await silo.Api.Decide(await silo.Api.Create("{ arms: [a, b] }"));

        var listed = (await silos.Run("experiments list --json")).Json.GetProperty("experiments").EnumerateArray().Last();
        Assert.Equal(("endless", "running"), (listed.GetProperty("name").GetString(), listed.GetProperty("state").GetString()));
        Assert.Contains(
            "cancelled", (await silos.Run($"experiments cancel {listed.GetProperty("id").GetString()![..8]}")).Output);
        Assert.Contains("was cancelled", (await endless.End()).Errors);
        Assert.Equal(2, (await silos.Run("experiments show nothing")).ExitCode);
    }
}
