using System.Diagnostics;
using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>A worker grain, and how many shards it plays at once.</summary>
internal sealed record Worker(IWorkerGrain Grain, int Threads);

/// <summary>
/// One attempt at an experiment: it keeps the workers busy and stores what they finish. It lives on the coordinator's
/// scheduler, so nothing here runs in parallel.
/// </summary>
internal sealed class Run
{
    // One shard in play and one queued, so that no thread waits for a message.
    private const int ShardsPerThread = 2;

    // Shards that finish within this time of each other are stored in one transaction.
    private static readonly TimeSpan SaveInterval = TimeSpan.FromMilliseconds(250);

    private readonly string _fingerprint;
    private readonly IExperimentStore _store;
    private readonly Worker[] _workers;
    private readonly Dictionary<ShardId, (Worker Worker, long Steps)> _inFlight = [];
    private readonly TaskCompletionSource<(RunState State, string? Error)> _outcome = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Activity? _span;
    private readonly Task _ended;
    private string? _error;

    public Run(string fingerprint, Ledger ledger, IExperimentStore store, Worker[] workers, string? traceParent)
    {
        (_fingerprint, Ledger, _store, _workers) = (fingerprint, ledger, store, workers);
        _span = RunTelemetry.StartCoordinator(ledger.Plan, traceParent);
        for (var slot = 0; slot < ShardsPerThread * workers.Max(worker => worker.Threads); slot++)
        {
            foreach (var worker in workers.Where(worker => slot < ShardsPerThread * worker.Threads))
                AssignNext(worker);
        }

        if (ledger.IsComplete)
            End(RunState.Finished);
        _ended = SaveUntilEnd();
    }

    public Ledger Ledger { get; }

    public RunState State { get; private set; } = RunState.Running;

    public RunStatus Status => new(
        State,
        new RunProgress(
            Ledger.FinishedSteps + _inFlight.Values.Sum(shard => (double)shard.Steps),
            Ledger.ResumedSteps,
            Ledger.Plan.Steps,
            _clock.Elapsed,
            _workers.Length),
        _error);

    public Task WaitForEnd(TimeSpan wait) => Task.WhenAny(_ended, Task.Delay(wait));

    public void Progress(ShardId shard, long steps)
    {
        if (_inFlight.TryGetValue(shard, out var known))
            _inFlight[shard] = known with { Steps = Math.Max(known.Steps, steps) };
    }

    public RegretSoFar Finish(ShardId shard, Tally tally)
    {
        if (!_outcome.Task.IsCompleted)
        {
            if (_inFlight.Remove(shard, out var known))
                AssignNext(known.Worker);
            if (Ledger.Add(shard, tally))
                RunTelemetry.Count(Ledger.Plan, shard.Environment, tally);
            if (Ledger.IsComplete)
                End(RunState.Finished);
        }

        return Ledger.Environments[shard.Environment].Regret;
    }

    /// <summary>Ends the run, unless it has ended, and returns once its finished work is stored.</summary>
    public Task Stop(RunState state, string? error = null)
    {
        End(state, error);
        return _ended;
    }

    private void End(RunState state, string? error = null)
    {
        _clock.Stop();
        _outcome.TrySetResult((state, error));
    }

    private void AssignNext(Worker worker)
    {
        if (Ledger.Take() is not { } shard)
            return;
        _inFlight[shard] = (worker, 0);
        _ = Send(worker, new ShardOrder(_fingerprint, shard, Ledger.Plan.Environments[shard.Environment].Experiment, _span?.Id));
    }

    private async Task Send(Worker worker, ShardOrder order)
    {
        try
        {
            await worker.Grain.Play(order);
        }
        catch (Exception error)
        {
            End(RunState.Failed, $"a worker did not take its shard: {error.Message}");
        }
    }

    // The state changes only after the last write, so that whoever sees the end can rely on the store.
    private async Task SaveUntilEnd()
    {
        (RunState State, string? Error) outcome;
        try
        {
            for (var last = false; !last;)
            {
                last = await Task.WhenAny(_outcome.Task, Task.Delay(SaveInterval)) == _outcome.Task;
                if (Ledger.TakeUnsaved() is { Count: > 0 } work)
                    await _store.Save(_fingerprint, work);
            }

            outcome = await _outcome.Task;
        }
        catch (Exception error)
        {
            outcome = (RunState.Failed, $"finished work could not be stored: {error.Message}");
            End(outcome.State, outcome.Error);
        }

        _inFlight.Clear();
        await Task.WhenAll(_workers.Select(worker => worker.Grain.Abandon(_fingerprint)))
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        (State, _error) = outcome;
        RunTelemetry.EndCoordinator(_span, Ledger, Status);
    }
}
