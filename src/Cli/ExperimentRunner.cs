using System.CommandLine;
using System.Runtime.InteropServices;
using PsOrleans.Bandits;
using PsOrleans.Client;
using PsOrleans.Contracts;
using PsOrleans.Reports;
using PsOrleans.Silo;

namespace PsOrleans.Cli;

/// <summary>Runs experiments on a cluster or an embedded silo, as one trace, and shows their progress.</summary>
internal static class ExperimentRunner
{
    // Long enough for a restart of the whole cluster.
    private static readonly TimeSpan RetryFor = TimeSpan.FromMinutes(5);

    public static async Task<IReadOnlyList<(ExperimentResult Result, RunCost Cost)>> Run(
        IReadOnlyList<Experiment> experiments, Catalog catalog, OutputFolder folder, ParseResult parsed)
    {
        using var stop = new CancellationTokenSource();
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        using var export = new TelemetryExport();
        using var span = Telemetry.Source.StartActivity($"psorleans {parsed.CommandResult.Command.Name}");
        var runs = ClusterOptions.AreGiven(parsed)
            ? await RunOnCluster(experiments, parsed, stop.Token)
            : await RunEmbedded(experiments, catalog, folder, parsed, stop.Token);
        return runs.ConvertAll(run =>
            (run.Result, new RunCost(run.Progress.Elapsed.TotalSeconds, run.Progress.StepsPerSecond, run.Progress.Silos)));

        // A second signal ends the process at once.
        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = !stop.IsCancellationRequested;
            stop.Cancel();
        }
    }

    // All are started first, so that all keep running if the command is interrupted.
    private static async Task<List<ExperimentRun>> RunOnCluster(
        IReadOnlyList<Experiment> experiments, ParseResult parsed, CancellationToken stop)
    {
        List<Submission> started = [];
        List<ExperimentRun> runs = [];
        try
        {
            await using var client = new ExperimentClient(await ClusterOptions.Connect(parsed, RetryFor, stop))
            {
                IsLive = parsed.GetValue(RunOptions.Live),
            };
            foreach (var experiment in experiments)
            {
                started.Add(await client.Start(experiment, stop));
                Terminal.Notice($"{experiment.Name} runs on the cluster as {RunKey.Short(started[^1].Id)}.");
            }

            foreach (var run in started)
                runs.Add(await RunProgressView.Show(run, progress => client.Await(run, progress, stop)));
            return runs;
        }
        catch (OperationCanceledException)
        {
            throw new OperationCanceledException(
                "The cluster keeps running it. Repeat this command to wait for it, "
                + "or stop it with 'psorleans experiments cancel'.");
        }
    }

    private static async Task<List<ExperimentRun>> RunEmbedded(
        IReadOnlyList<Experiment> experiments, Catalog catalog, OutputFolder folder, ParseResult parsed, CancellationToken stop)
    {
        WarmUp(experiments[0]);
        await using var silo = await EmbeddedSilo.StartAsync(folder.Database, catalog, RunOptions.ThreadCount(parsed));
        await using var client = new ExperimentClient(Connection.To(silo.Grains))
        {
            IsLive = parsed.GetValue(RunOptions.Live),
            SharePlan = silo.Plans.Share,
        };
        List<ExperimentRun> runs = [];
        foreach (var experiment in experiments)
        {
            var run = await client.Start(experiment, CancellationToken.None);
            try
            {
                runs.Add(await RunProgressView.Show(run, progress => client.Await(run, progress, stop)));
            }
            catch (OperationCanceledException)
            {
                await client.CancelAsync(run.Id, CancellationToken.None);
                throw new OperationCanceledException("Stopped. Repeat this command to resume from the finished trials.");
            }
        }

        return runs;
    }

    // Starting the silo keeps one core busy for a second. Meanwhile another plays a single step, which compiles the
    // simulator's code. Any fault in that step is left for the real run to report.
    private static void WarmUp(Experiment experiment) => Task.Run(() =>
    {
        var plan = new Plan(experiment with { Environments = [experiment.Environments[0]], Horizon = 1, Trials = 1 });
        Simulator.Run(plan.Environments[0], shard: 0, _ => { });
    }).Ignore();
}
