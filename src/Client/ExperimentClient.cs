using System.Diagnostics;
using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Client;

/// <summary>Runs experiments through the coordinator grain.</summary>
/// <param name="grains">A connected Orleans client, or a silo's own grain factory.</param>
public sealed class ExperimentClient(IGrainFactory grains)
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);

    /// <summary>Whether every trial is played through real agent and arm grains. That is slow, and shows that serving behaves as simulated.</summary>
    public bool IsLive { get; init; }

    /// <summary>Runs an experiment to its end, starting from whatever work is stored for it.</summary>
    /// <param name="experiment">The experiment.</param>
    /// <param name="progress">Told several times a second how far the run has come.</param>
    /// <param name="cancellation">Stops the run, once its finished work is stored.</param>
    /// <exception cref="BadInputException">The experiment is not valid.</exception>
    /// <exception cref="ExperimentFailedException">The run failed, or another caller cancelled it.</exception>
    public async Task<ExperimentRun> RunAsync(
        Experiment experiment, IProgress<RunProgress>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(experiment);
        var plan = new Plan(experiment);
        foreach (var environment in IsLive ? plan.Environments : [])
        {
            for (var policy = 0; policy < environment.Policies.Count; policy++)
                AgentDescription.OfTrial(environment, policy);
        }

        var coordinator = grains.GetGrain<ICoordinatorGrain>(RunKey.Of(experiment, IsLive));
        await coordinator.Start(experiment, Activity.Current?.Id);

        RunStatus status;
        do
        {
            if (cancellation.IsCancellationRequested)
            {
                await coordinator.Cancel();
                cancellation.ThrowIfCancellationRequested();
            }

            status = await coordinator.GetStatus(PollInterval);
            progress?.Report(status.Progress);
        }
        while (status.State == RunState.Running);

        if (status.State != RunState.Finished)
            throw new ExperimentFailedException(status.Error ?? "the run was stopped.");

        List<Tally> tallies = [];
        while (tallies.Count < plan.Environments.Count)
            tallies.Add((await coordinator.GetTally(tallies.Count)).Value);
        return new ExperimentRun(plan.Summarize(tallies), status.Progress);
    }
}

/// <summary>A finished run.</summary>
/// <param name="Result">What it measured, which is the same every time.</param>
/// <param name="Progress">What it took, which is not.</param>
public sealed record ExperimentRun(ExperimentResult Result, RunProgress Progress);

/// <summary>A run ended before its experiment was finished. The work that it stored is kept.</summary>
/// <param name="message">The cause.</param>
public sealed class ExperimentFailedException(string message) : Exception(message);
