using System.Runtime.InteropServices;
using PsOrleans.Bandits;
using PsOrleans.Client;
using PsOrleans.Grains;
using PsOrleans.Reports;
using PsOrleans.Silo;

namespace PsOrleans.Cli;

/// <summary>Runs experiments on an embedded silo, as one trace, with their progress on show.</summary>
internal static class Runner
{
    public static async Task<IReadOnlyList<(ExperimentResult Result, RunCost Cost)>> Run(
        string command,
        IReadOnlyList<Experiment> experiments,
        OutputFolder folder,
        RunOptions options)
    {
        using var stop = new CancellationTokenSource();
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        WarmUp(experiments[0]);
        using var export = new TelemetryExport();
        await using var silo = await EmbeddedSilo.StartAsync(folder.Database, options.Threads);

        using var span = Telemetry.Source.StartActivity($"psorleans {command}");
        var client = new ExperimentClient(silo.Grains) { IsLive = options.IsLive };
        List<(ExperimentResult, RunCost)> runs = [];
        foreach (var experiment in experiments)
        {
            var (result, taken) = await ProgressView.Show(experiment.Name!, progress =>
                client.RunAsync(experiment, progress, stop.Token));
            runs.Add((result, new RunCost(taken.Elapsed.TotalSeconds, taken.StepsPerSecond, taken.Silos)));
        }

        return runs;

        // A second signal ends the process at once.
        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = !stop.IsCancellationRequested;
            stop.Cancel();
        }
    }

    // Starting the silo keeps one core busy for a second. Meanwhile another plays a single step, which compiles the
    // simulator's code. Any fault in that step is left for the real run to report.
    private static void WarmUp(Experiment experiment) => Task.Run(() =>
    {
        var plan = new Plan(experiment with { Environments = [experiment.Environments[0]], Horizon = 1, Trials = 1 });
        Simulator.Run(plan.Environments[0], shard: 0, _ => { });
    }).Ignore();
}
