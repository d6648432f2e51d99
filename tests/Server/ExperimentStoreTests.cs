using PsOrleans.Client;
using PsOrleans.Contracts;
using PsOrleans.Grains;
using static PsOrleans.Tests.Make;

namespace PsOrleans.Tests;

public abstract class ExperimentStoreTests(Served served)
{
    private IExperimentStore Store => served.Service<IExperimentStore>();

    private ExperimentClient Client => new(Connection.To(served.Service<IGrainFactory>()));

    [Fact]
    public async Task A_table_is_stored_once_and_gives_the_cells_of_the_library()
    {
        var rng = new Rng(1);
        var table = new RewardTable(
            ["α", "b", "c"], Enumerable.Range(0, 600_000).Select(i => i % 7 == 0 ? double.NaN : rng.NextDouble()).ToArray());
        var experiment = Experiment(new TableModel { Table = table }, null, 3, new UniformRandom());
        Assert.Equal(CellsOf(experiment.Run()), CellsOf((await Client.RunAsync(experiment)).Result));
        await Client.RunAsync(experiment with { Seed = 2 });
        Assert.Equal(3, await served.Count($"table_parts WHERE hash LIKE '{table.Hash}%'"));
        Assert.Equal(table.Hash, (await Store.ReadTable(table.Hash))!.Hash);
    }

    [Fact]
    public async Task A_table_is_stored_with_its_contexts_which_a_live_run_refuses()
    {
        // The contexts take two parts.
        var table = ContextTables.Devices(40_000);
        var experiment = Experiment(new TableModel { Table = table, Delay = 5 }, 500, 3, new PredictiveSampling());
        Assert.Equal(CellsOf(experiment.Run()), CellsOf((await Client.RunAsync(experiment)).Result));
        Assert.Equal(table.Hash, (await Store.ReadTable(table.Hash))!.Hash);

        await using var live = new ExperimentClient(Connection.To(served.Service<IGrainFactory>())) { IsLive = true };
        Assert.Contains("no contexts", (await Assert.ThrowsAsync<BadInputException>(() => live.RunAsync(experiment))).Message);
    }

    [Fact]
    public async Task Deleting_a_run_erases_its_work_and_the_tables_that_only_it_used()
    {
        var own = new TableModel { Name = "own", Table = ContextTables.Devices(11) };
        var shared = new TableModel { Name = "shared", Table = ContextTables.Devices(12) };
        var kept = Experiment(shared, null, 2, new UniformRandom()) with { Name = "kept" };
        var deleted = kept with { Name = "deleted", Environments = [own, shared] };
        await Client.RunAsync(kept);
        var cells = CellsOf((await Client.RunAsync(deleted)).Result);
        Task<long> Parts(TableModel model) => served.Count($"table_parts WHERE hash LIKE '{model.Table.Hash}%'");

        var id = (await Client.DeleteAsync("deleted")).Id;
        Assert.Equal((0, 2), (await Parts(own), await Parts(shared)));
        Assert.Empty(await Store.ReadWork(id));
        Assert.Null(await Store.ReadDescription(id));
        Assert.Equal(Refusal.NotFound, (await Assert.ThrowsAsync<ServingException>(() => Client.DeleteAsync(id))).Reason);
        Assert.Equal(RunState.Finished, (await Client.FindAsync("kept")).State);

        var again = await Client.RunAsync(deleted);
        Assert.Equal((cells, 0), (CellsOf(again.Result), again.Progress.ResumedSteps));
    }

    [Fact]
    public async Task Deleting_a_run_that_is_running_stops_it()
    {
        var endless = Experiment(Durability, 1_000_000_000, 32, new PredictiveSampling()) with { Name = "endless" };
        var run = await Client.Start(endless, CancellationToken.None);
        await Client.DeleteAsync("endless");
        await Assert.ThrowsAsync<ServingException>(() => Client.Await(run, null, CancellationToken.None));
        Assert.DoesNotContain(run.Id, await Store.ListRunning());
    }

    [Fact]
    public async Task Work_that_was_stored_in_coarse_shards_resumes_in_them()
    {
        var model = Model("{ model: piecewise, segments: { steps: 500, means: [0.2, 0.8] } }");
        var experiment = Experiment(model, null, 3000, new UniformRandom()) with { Name = "coarse" };
        var plan = new Plan(experiment, isCoarse: true);
        var tallies = Enumerable.Range(0, 3).Select(shard => Simulator.Run(plan.Environments[0], shard, _ => { })).ToList();
        Assert.Equal((3, 12), (plan.Environments[0].ShardCount, new Plan(experiment).Environments[0].ShardCount));

        var id = experiment.Fingerprint;
        await Store.Add(id, "coarse", DescriptionWriter.ToJson(experiment));
        var owned = (await Store.TakeOwnership(id, new RunStart(null)))!;
        await Store.Save(owned.Attempt, owned.Status with { State = RunState.Cancelled }, [new StoredWork(0, 1, 1, tallies[1])]);

        var resumed = await Client.RunAsync(experiment);
        Assert.Equal(500 * tallies[1].Trials, resumed.Progress.ResumedSteps);
        Assert.Equal(CellsOf(plan.Summarize([tallies.Aggregate(Tally.Merge)])), CellsOf(resumed.Result));

        await Client.DeleteAsync(id);
        Assert.Equal(CellsOf(experiment.Run()), CellsOf((await Client.RunAsync(experiment)).Result));
        Assert.Equal(3000 * 500, (await Client.RunAsync(experiment)).Progress.Steps);
    }

    [Fact]
    public async Task Many_environments_come_back_in_order_and_the_first_have_regret_curves()
    {
        var experiment = Yaml($$"""
            { name: wide, horizon: 20, trials: 4, policies: [ts], environments: { model: ar1,
              arms: { mean: { sweep: [{{string.Join(',', Enumerable.Range(0, 400))}}] }, gamma: 0.5, sd: 1, noise: 1, count: 2 } } }
            """);
        var result = (await Client.RunAsync(experiment)).Result;
        Assert.Equal(CellsOf(experiment.Run()), CellsOf(result));
        var status = await Client.FindAsync("wide");
        Assert.Equal((RunState.Finished, 100), (status.State, status.Progress.Percent));
        Assert.Equal(
            result.Cells.Take(100).Select(cell => cell.Regret!.Dynamic!.Value.Mean),
            status.Regret.Select(curve => curve.Means[^1]));
    }

    [Fact]
    public async Task A_stale_coordinator_cannot_write()
    {
        await Store.Add("fenced", "fenced", "{}");
        Assert.Null(await Store.TakeOwnership("fenced", start: null));
        var stale = (await Store.TakeOwnership("fenced", new("trace")))!;
        var latest = (await Store.TakeOwnership("fenced", new("trace")))!;
        Assert.False(await Store.Save(stale.Attempt, stale.Status, [new StoredWork(0, 0, 1, new Tally(1, [1], [0]))]));
        Assert.Empty(await Store.ReadWork("fenced"));
        await Store.Save(latest.Attempt, latest.Status with { State = RunState.Cancelled }, []);
    }

    [Fact]
    public async Task A_run_that_another_version_named_fails_with_that_cause()
    {
        await Store.Add("other", "other", DescriptionWriter.ToJson(Experiment(Durability, 10, 10, new Greedy())));
        var coordinator = served.Service<IGrainFactory>().GetGrain<ICoordinatorGrain>("other");
        await coordinator.Start(null);
        var status = await coordinator.Watch(TimeSpan.Zero);
        Assert.Equal(RunState.Failed, status.State);
        Assert.Contains("one version", status.Error);
    }

    [Fact]
    public async Task A_run_that_keeps_being_cut_off_fails_and_can_be_started_again()
    {
        var experiment = Experiment(Durability, 10, 10, new Greedy());
        await Store.Add(experiment.Fingerprint, "deadly", DescriptionWriter.ToJson(experiment));
        await served.Database.Write(session => session.Execute(
            """UPDATE experiments SET state = 0, status = '{"format":1,"value":{"progress":{},"restarts":8}}' WHERE id = @0""",
            experiment.Fingerprint));
        await Check.Eventually(async () => (await Client.FindAsync("deadly")).Error?.Contains("cut off 9 times") == true);

        // Attaching to it once it has finished keeps what it took.
        Assert.Equal((await Client.RunAsync(experiment)).Progress, (await Client.RunAsync(experiment)).Progress);
    }

    [Fact]
    public void The_papers_experiments_keep_their_names_when_a_silo_reads_them() =>
        Assert.All(Directory.GetFiles(Path.Join(Shell.Root, "examples/paper")), path =>
        {
            var experiment = Yaml(File.ReadAllText(path));
            Assert.Equal(
                experiment.Fingerprint,
                Catalog.BuiltIn.ReadWritten<Experiment>(DescriptionWriter.ToJson(experiment)).Fingerprint);
        });
}
