using Orleans.Concurrency;
using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

// Reentrant, so that workers can hand in shards while a caller waits for the status or a write is under way.
[Reentrant]
[GrainType("coordinator")]
internal sealed class CoordinatorGrain(
    IExperimentStore store, PlanCache plans, WorkerDirectory directory, ILocalSiloDetails silo)
    : Grain, ICoordinatorGrain, IDisposable
{
    // Each run holds threads and memory on every silo.
    private const int MaxRunning = 32;
    private const int MaxRestarts = 8;

    private readonly SemaphoreSlim _changing = new(1);
    private RunAttempt? _attempt;

    private string Key => this.GetPrimaryKeyString();

    public async Task<bool> Start(string? traceParent)
    {
        if (await store.Read(Key) is { State: RunState.Finished })
            return false;
        await Exclusive(() => _attempt is { IsEnding: false } ? Task.CompletedTask : StartIfAllowed(traceParent));
        return true;
    }

    public async Task<RunStatus> Watch(TimeSpan wait)
    {
        await Exclusive(() => _attempt is { Ended.IsCompleted: false } ? Task.CompletedTask : BeginAttempt(start: null));
        if (_attempt is not { } attempt)
            return await ReadStatus();
        if (await Task.WhenAny(attempt.Ended, Task.Delay(wait)) == attempt.Ended)
            await attempt.Ended;
        return attempt.Status;
    }

    public async Task<RunStatus> Cancel()
    {
        await Exclusive(async () =>
        {
            await IgnoreFailure(_attempt?.Stop(RunState.Cancelled));
            if (await store.TakeOwnership(Key, start: null) is { } ownership)
                await store.Save(ownership.Attempt, ownership.Status with { State = RunState.Cancelled }, []);
        });
        return await ReadStatus();
    }

    public Task Delete() => Exclusive(async () =>
    {
        await IgnoreFailure(_attempt?.Stop(RunState.Cancelled));
        _attempt = null;
        await store.Delete(Key);
    });

    public Task<RegretSoFar> ShardFinished(ShardId shard, Tally tally) =>
        Task.FromResult(_attempt?.Finish(shard, tally) ?? new RegretSoFar(0, []));

    public Task ShardFailed(ShardId shard, string error)
    {
        var environment = _attempt?.Tracker.Plan.Environments[shard.Environment];
        return IgnoreFailure(_attempt?.Stop(RunState.Failed, $"environment '{environment?.Name}': {error}"));
    }

    // The run stays marked as running, so another silo resumes it.
    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        IgnoreFailure(_attempt?.Stop(RunState.Running));

    public void Dispose() => _changing.Dispose();

    // Waits for a task, if there is one, and does not throw if it fails.
    private static Task IgnoreFailure(Task? task) => Task.WhenAny(task ?? Task.CompletedTask);

    // The grain is reentrant, so starting and cancelling need a lock of their own.
    private async Task Exclusive(Func<Task> change)
    {
        await _changing.WaitAsync();
        try
        {
            await change();
        }
        finally
        {
            _changing.Release();
        }
    }

    private async Task<RunStatus> ReadStatus() => await store.Read(Key) ?? throw ServingException.NoSuch("experiment", Key);

    private async Task StartIfAllowed(string? traceParent)
    {
        if ((await store.ListRunning()).Count(run => run != Key) >= MaxRunning)
        {
            throw new ServingException(
                Refusal.OverQuota, $"the limit is {MaxRunning} experiments at once. Wait for one, or cancel one.");
        }

        await BeginAttempt(new RunStart(traceParent));
    }

    private async Task BeginAttempt(RunStart? start)
    {
        await IgnoreFailure(_attempt?.Ended);
        _attempt = null;
        if (await store.TakeOwnership(Key, start) is not { } ownership)
            return;
        var restarts = start is null ? ownership.Status.Restarts + 1 : 0;
        var status = ownership.Status with { Coordinator = $"{silo.SiloAddress.Endpoint}", Error = null, Restarts = restarts };
        try
        {
            // A run that takes its silos down would otherwise do so again each time that they start.
            if (restarts > MaxRestarts)
            {
                throw new InvalidDataException(
                    $"it was cut off {restarts} times in a row. It may need more memory than the silos have.");
            }

            if (start is null)
                await store.Save(ownership.Attempt, status, []);
            var tracker = new ShardTracker(await plans.Get(Key), await store.ReadWork(Key));
            _attempt = new RunAttempt(ownership with { Status = status }, tracker, store, directory);
        }
        catch (Exception error) when (ServingException.Of(error)?.Reason != Refusal.Unavailable)
        {
            await store.Save(ownership.Attempt, status with { State = RunState.Failed, Error = error.Message }, []);
        }
    }
}
