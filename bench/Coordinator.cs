using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Runtime.Placement;
using PsOrleans.Bandits;
using PsOrleans.Client;
using PsOrleans.Contracts;
using PsOrleans.Data;
using PsOrleans.Grains;
using PsOrleans.Silo;

namespace PsOrleans.Bench;

/// <summary>
/// The shards per second that one coordinator takes from 100 workers that need no time to play them. The workers live on a second
/// silo in this process, so every message crosses a socket, and their side of it shares the same cores.
/// </summary>
internal static class Coordinator
{
    private const int Workers = 100;

    public static async Task Run()
    {
        using var postgres = new LivePostgres();
        using var database = new PostgresDatabase(new PostgresAddress(postgres.Url, ""));
        List<IWorkerGrain> workers = [];
        using var near = await Start(database, workers);
        using var far = await Start(database, workers);
        var grains = near.Services.GetRequiredService<IGrainFactory>();
        await Task.Delay(TimeSpan.FromSeconds(3));
        foreach (var worker in Enumerable.Range(0, Workers).Select(number => grains.GetGrain<IInstantWorker>($"{number}")))
        {
            PlaceOn(far);
            await worker.Report("");
            workers.Add(worker);
        }

        Console.WriteLine("| Experiment | A shard's tally | Shards per second |\n|---|---|---|");
        var seed = 0;
        (string Name, string Keys)[] experiments =
        [
            ("One policy, `reward`", "policies: [ps], measures: reward"),
            ("Three policies, every measure", "policies: [ps, ts, greedy]"),
        ];
        foreach (var (name, keys) in experiments)
        {
            List<double> rates = [];
            for (var round = 0; round < 3; round++)
            {
                seed++;
                var yaml = $"{{ seed: {seed}, horizon: 1000, trials: 1e9, {keys}, environments: [{Workbench.Ar1(2)}] }}";
                var experiment = ExperimentFile.Parse("", yaml, Catalog.BuiltIn);
                var plan = new Plan(experiment).Environments[0];
                InstantWorker.Tally = Simulator.Run(new Plan(experiment with { Trials = 32 }).Environments[0], 0, _ => { });
                PlaceOn(near);
                var run = await new ExperimentClient(Connection.To(grains)).RunAsync(experiment);
                rates.Add(plan.ShardCount / run.Progress.Elapsed.TotalSeconds);
            }

            // A tally holds a mean and a sum of squares for each value.
            var kilobytes = 2 * sizeof(double) * InstantWorker.Tally.Means.Length / 1e3;
            Console.WriteLine($"| {name} | {kilobytes:0} kB | {rates.Order().ElementAt(1):N0} |");
        }

        await Task.WhenAll(near.StopAsync(), far.StopAsync());
    }

    private static void PlaceOn(IHost silo) =>
        RequestContext.Set(
            IPlacementDirector.PlacementHintKey, silo.Services.GetRequiredService<ILocalSiloDetails>().SiloAddress);

    private static async Task<IHost> Start(Database database, List<IWorkerGrain> workers)
    {
        var builder = Host.CreateEmptyApplicationBuilder(settings: null);
        builder.Services.AddGrainServices(() => database, Catalog.BuiltIn, threads: 1)
            .AddSingleton<WorkerDirectory>(() => workers);
        var options = new ServerOptions { Urls = [], Catalog = Catalog.BuiltIn };
        var host = builder.UseOrleans(silo => silo.UseMembership(database, options)).Build();
        await host.StartAsync();
        return host;
    }
}

internal interface IInstantWorker : IWorkerGrain;

/// <summary>Has eight threads, and hands in the same tally for every shard at once.</summary>
internal sealed class InstantWorker : Grain, IInstantWorker
{
    private readonly Dictionary<ShardId, long> _held = [];

    public static Tally Tally { get; set; } = null!;

    public Task Play(string run, ShardId shard, string? traceParent)
    {
        HandIn().Ignore();
        return Task.CompletedTask;

        async Task HandIn()
        {
            _held[shard] = 0;
            await GrainFactory.GetGrain<ICoordinatorGrain>(run).ShardFinished(shard, Tally);
            _held.Remove(shard);
        }
    }

    public Task<WorkerReport> Report(string run) => Task.FromResult(new WorkerReport(8, new(_held)));

    public Task Abandon(string run) => Task.CompletedTask;
}
