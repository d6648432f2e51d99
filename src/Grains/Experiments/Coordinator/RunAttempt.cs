using System.Diagnostics;
using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>
/// One attempt at an experiment: it stores the shards that workers finish. It lives on the coordinator's scheduler, so nothing
/// here runs in parallel.
/// </summary>
internal sealed class RunAttempt
{
    // Shards that finish within this time of each other are stored in one transaction.
    private static readonly TimeSpan SaveInterval = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan CurveInterval = TimeSpan.FromSeconds(1);

    // A run that has lasted this long is taken not to be the cause of its earlier restarts.
    private static readonly TimeSpan StableAfter = TimeSpan.FromMinutes(1);

    private readonly TaskCompletionSource<(RunState State, string? Error)> _outcome = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly IExperimentStore _store;
    private readonly long _attempt;
    private readonly Activity? _span;
    private readonly ShardScheduler _scheduler;
    private RunStatus _stored;
    private TimeSpan _curvesDue;

    public RunAttempt(RunOwnership ownership, ShardTracker tracker, IExperimentStore store, WorkerDirectory directory)
    {
        _attempt = ownership.Attempt;
        _stored = ownership.Status;
        Tracker = tracker;
        _store = store;
        _span = RunTelemetry.StartCoordinator(tracker.Plan, ownership.TraceParent);
        _scheduler = new ShardScheduler(_stored.Id, tracker, directory, _span?.Id);
        if (tracker.IsComplete)
            End(RunState.Finished);
        Ended = SaveUntilEnd();
    }

    public ShardTracker Tracker { get; }

    /// <summary>It ends after the last write. It fails if a write did, and the run is then still marked as running.</summary>
    public Task Ended { get; }

    public bool IsEnding => _outcome.Task.IsCompleted;

    /// <summary>Its state is the stored one, so that whoever sees the end can rely on the store.</summary>
    public RunStatus Status => _stored with
    {
        Progress = new RunProgress(
            Tracker.FinishedSteps + _scheduler.Steps, Tracker.ResumedSteps, Tracker.Plan.Steps, _clock.Elapsed, _scheduler.Silos),
    };

    public RegretSoFar Finish(ShardId shard, Tally tally)
    {
        if (!IsEnding)
        {
            if (Tracker.Add(shard, tally))
                RunTelemetry.Count(_stored.Id, Tracker.Plan, shard.Environment, tally);
            _scheduler.Finish(shard);
            if (Tracker.IsComplete)
                End(RunState.Finished);
        }

        return Tracker.Environments[shard.Environment].Regret;
    }

    /// <summary>Ends this attempt, unless it has ended, and leaves the run in this state.</summary>
    public Task Stop(RunState state, string? error = null)
    {
        End(state, error);
        return Ended;
    }

    private void End(RunState state, string? error = null)
    {
        _clock.Stop();
        _scheduler.Stop();
        _outcome.TrySetResult((state, error));
    }

    private async Task SaveUntilEnd()
    {
        try
        {
            var isLast = false;
            while (!isLast)
            {
                _scheduler.Poll();
                isLast = await Task.WhenAny(_outcome.Task, Task.Delay(SaveInterval)) == _outcome.Task;
                await SaveChanges(isLast);
            }

            // If the run goes on elsewhere, so do the shards in play.
            if (_stored.State != RunState.Running)
                _scheduler.Abandon();
        }
        finally
        {
            End(RunState.Running);
            RunTelemetry.EndCoordinator(_span, Tracker, _stored.Error);
        }
    }

    private async Task SaveChanges(bool isLast)
    {
        var (state, error) = isLast ? await _outcome.Task : (RunState.Running, null);
        var work = Tracker.TakeUnsaved();
        if (work.Count > 0 || _clock.Elapsed > StableAfter)
            _stored = _stored with { Restarts = 0 };

        var savesCurves = isLast || _clock.Elapsed >= _curvesDue;
        if (savesCurves)
            _curvesDue = _clock.Elapsed + CurveInterval;
        else if (work.Count == 0)
            return;

        var status = Status with { State = state, Error = error };
        RegretCurve[] curves = savesCurves ? RegretCurves.Of(Tracker) : [];
        if (!await _store.Save(_attempt, status with { Regret = curves }, work))
            throw new ServingException(Refusal.Unavailable, "the run has moved to another silo. Try again.");
        _stored = status;
    }
}
