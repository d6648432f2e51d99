using Orleans.TestingHost;
using PsOrleans.Client;
using PsOrleans.Contracts;
using PsOrleans.Silo;
using static PsOrleans.Tests.Make;

namespace PsOrleans.Tests;

public sealed class CoordinatorTests : IDisposable
{
    private readonly Folder _folder = new();

    [Fact]
    public async Task Two_silos_give_the_cells_of_the_library_alone()
    {
        using var database = new SqliteDatabase(_folder["work.db"]);
        var builder = new InProcessTestClusterBuilder(initialSilosCount: 2) { Options = { ConfigureFileLogging = false } };
        builder.ConfigureSilo((_, silo) => silo.Services.AddGrainServices(() => database, Catalog.BuiltIn, threads: 1));
        await using var cluster = builder.Build();
        await cluster.DeployAsync();

        var swept = Yaml(
            "{ horizon: 3, policies: random, environments: { model: ar1, arms: { gamma: { sweep: [0.5, 1] }, sd: 1, noise: "
            + "1, count: 2 } } }");
        var table = new TableModel { Table = new RewardTable(["a", "b"], new[] { 1, double.NaN, 3, 4, 6, 5 }) };
        var experiment = swept with
        {
            Trials = 100_000,
            Environments = [.. swept.Environments, table],
            Policies = [new UniformRandom(), new PredictiveSampling { Assume = Durability, Lookahead = 3 }],
        };
        var run = await new ExperimentClient(Connection.To(cluster.Client)).RunAsync(experiment);
        Assert.Equal(CellsOf(experiment.Run()), CellsOf(run.Result));
        Assert.Equal((2, 1_800_000), (run.Progress.Silos, run.Progress.Steps));

        var contextual = Experiment(new TableModel { Table = ContextTables.Devices(2000) }, null, 40, new PredictiveSampling());
        var replay = await new ExperimentClient(Connection.To(cluster.Client)).RunAsync(contextual);
        Assert.Equal(CellsOf(contextual.Run()), CellsOf(replay.Result));
    }

    [Theory]
    [InlineData(
        "{ model: ar1, goal: minimize, arms: [{ gamma: 0.1, sd: 1, noise: 1 }, { gamma: 0.95, sd: 1, noise: 1 }] }",
        "[ps, pids]")]
    [InlineData(
        "{ model: logistic, contexts: gaussian, weights: [{ gamma: 0.99, sd: 2 }, { gamma: 0.5, sd: 1 }], arms: { count: 3 } }",
        "ts")]
    [InlineData("{ model: piecewise, segments: { steps: 60, means: [0.9, 0.3] } }", "pucb")]
    public async Task A_live_run_agrees_with_the_simulator_and_leaves_no_agent(string environment, string policies)
    {
        var experiment = Yaml($"{{ horizon: 60, trials: 64, policies: {policies}, environments: {environment} }}");
        await using (var silo = await EmbeddedSilo.StartAsync(_folder["work.db"], Catalog.BuiltIn, threads: 1))
        {
            var live = await Client(silo, isLive: true).RunAsync(experiment);
            foreach (var (simulated, served) in (experiment with { Trials = 4000 }).Run().Cells.Zip(live.Result.Cells))
            {
                Check.Near(simulated.Regret!.Dynamic!.Value.Mean, served.Regret!.Dynamic, simulated.Regret.Dynamic.Value.Se);
                Assert.InRange(served.Regret.Dynamic!.Value.Se, 0, 0.1 * served.Regret.Dynamic.Value.Mean);
            }

            var baseline = Client(silo, isLive: true).RunAsync(experiment with { Policies = [new NaiveThompson()] });
            Assert.Contains("naive-ts cannot be served", (await Assert.ThrowsAsync<BadInputException>(() => baseline)).Message);
        }

        using var database = new SqliteDatabase(_folder["work.db"]);
        Assert.Equal(0L, await database.Read(session => session.Scalar("SELECT count(*) FROM journal")));
    }

    [Fact]
    public async Task A_shard_that_throws_fails_the_run_with_its_cause()
    {
        await using var silo = await EmbeddedSilo.StartAsync(_folder["work.db"], Catalog.BuiltIn, threads: 1);
        var error = await Assert.ThrowsAsync<ExperimentFailedException>(
            () => Client(silo).RunAsync(Experiment(Durability, 10, 10, new Broken())));
        Assert.Matches(
            "^environment 'ar1': the plug-in PsOrleans.Tests.Server threw .*: no agent today$",
            error.Message);
    }

    [Fact]
    public async Task A_run_is_cancelled_within_a_long_shard_and_a_short_one_passes_it_meanwhile()
    {
        await using var silo = await EmbeddedSilo.StartAsync(_folder["work.db"], Catalog.BuiltIn, threads: 1);
        var client = Client(silo);
        var run = await client.Start(Experiment(Durability, 1_000_000_000, 1000, new Greedy()), default);
        await Check.Eventually(async () => (await client.FindAsync(run.Id)).Progress.Steps > 0);
        Assert.Equal(100, (await client.RunAsync(Experiment(Durability, 10, 10, new Greedy()))).Progress.Steps);
        Assert.Equal(RunState.Cancelled, (await client.CancelAsync(run.Id)).State);
        await Assert.ThrowsAsync<ExperimentFailedException>(() => client.Await(run, null, default));
    }

    public void Dispose() => _folder.Dispose();

    private static ExperimentClient Client(EmbeddedSilo silo, bool isLive = false) =>
        new(Connection.To(silo.Grains)) { IsLive = isLive, SharePlan = silo.Plans.Share };

    [Kind("broken")]
    private sealed record Broken : Policy
    {
        protected internal override Agent Create(Setting setting) => throw new InvalidOperationException("no agent today");
    }
}
