using System.Diagnostics;
using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>
/// One attempt at an experiment: it stores what its crew finishes. It lives on the coordinator's scheduler, so nothing here runs
/// in parallel.
/// </summary>
internal sealed class Run
{
    // Shards that finish within this time of each other are stored in one transaction.
    private static readonly TimeSpan SaveInterval = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan CurveInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Proof = TimeSpan.FromMinutes(1);

    private readonly TaskCompletionSource<(RunState State, string? Error)> _outcome = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly IExperimentStore _store;
    private readonly long _attempt;
    private readonly Activity? _span;
    private readonly Crew _crew;
    private RunStatus _stored;

    public Run(Claim claim, Ledger ledger, IExperimentStore store, Workforce workforce)
    {
        (_attempt, _stored, Ledger, _store) = (claim.Attempt, claim.Status, ledger, store);
        _span = RunTelemetry.StartCoordinator(ledger.Plan, claim.TraceParent);
        _crew = new Crew(_stored.Id, ledger, workforce, _span?.Id);
        if (ledger.IsComplete)
            End(RunState.Finished);
        Ended = SaveUntilEnd();
    }

    public Ledger Ledger { get; }

    /// <summary>It ends after the last write. It fails if a write did, and the run is then still marked as running.</summary>
    public Task Ended { get; }

    public bool IsEnding => _outcome.Task.IsCompleted;

    /// <summary>Its state is the stored one, so that whoever sees the end can rely on the store.</summary>
    public RunStatus Status => _stored with
    {
        Progress = new(Ledger.FinishedSteps + _crew.Steps, Ledger.ResumedSteps, Ledger.Plan.Steps, _clock.Elapsed, _crew.Silos),
    };

    public RegretSoFar Finish(ShardId shard, Tally tally)
    {
        if (!IsEnding)
        {
            if (Ledger.Add(shard, tally))
                RunTelemetry.Count(_stored.Id, Ledger.Plan, shard.Environment, tally);
            _crew.Finish(shard);
            if (Ledger.IsComplete)
                End(RunState.Finished);
        }

        return Ledger.Environments[shard.Environment].Regret;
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
        _crew.Stop();
        _outcome.TrySetResult((state, error));
    }

    private async Task SaveUntilEnd()
    {
        try
        {
            for (var (isLast, curvesDue) = (false, TimeSpan.Zero); !isLast;)
            {
                _crew.Muster();
                isLast = await Task.WhenAny(_outcome.Task, Task.Delay(SaveInterval)) == _outcome.Task;
                var (state, error) = isLast ? await _outcome.Task : (RunState.Running, null);
                var (work, isDue) = (Ledger.TakeUnsaved(), isLast || _clock.Elapsed >= curvesDue);
                if (work.Count > 0 || _clock.Elapsed > Proof)
                    _stored = _stored with { Restarts = 0 };
                if (isDue)
                    curvesDue = _clock.Elapsed + CurveInterval;
                if (isDue || work.Count > 0)
                    await Save(Status with { State = state, Error = error }, work, isDue ? RegretCurves.Of(Ledger) : []);
            }

            // If the run goes on elsewhere, so do the shards in play.
            if (_stored.State != RunState.Running)
                _crew.Abandon();
        }
        finally
        {
            End(RunState.Running);
            RunTelemetry.EndCoordinator(_span, Ledger, _stored.Error);
        }
    }

    private async Task Save(RunStatus status, List<StoredWork> work, RegretCurve[] curves) =>
        _stored = await _store.Save(_attempt, status with { Regret = curves }, work)
            ? status
            : throw new ServingException(Refusal.Unavailable, "the run has moved to another silo. Try again.");
}
