using Orleans.Concurrency;
using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

// Reentrant, so that workers are heard while a caller waits for the status or a write is under way.
[Reentrant]
[GrainType("coordinator")]
internal sealed class CoordinatorGrain(IExperimentStore store, Plans plans, WorkerDirectory directory, ILocalSiloDetails silo)
    : Grain, ICoordinatorGrain, IDisposable
{
    // Each holds threads and memory on every silo.
    private const int MaxRunning = 32;
    private const int MaxRestarts = 8;

    private readonly SemaphoreSlim _changing = new(1);
    private RunAttempt? _run;

    private string Key => this.GetPrimaryKeyString();

    public async Task<bool> Start(string? traceParent)
    {
        if (await store.Read(Key) is { State: RunState.Finished })
            return false;
        await Exclusive(() => _run is { IsEnding: false } ? Task.CompletedTask : Admit(traceParent));
        return true;
    }

    public async Task<RunStatus> Watch(TimeSpan wait)
    {
        await Exclusive(() => _run is null or { Ended.IsCompleted: true } ? Begin(start: null) : Task.CompletedTask);
        if (_run is not { } run)
            return await Stored();
        if (await Task.WhenAny(run.Ended, Task.Delay(wait)) == run.Ended)
            await run.Ended;
        return run.Status;
    }

    public async Task<RunStatus> Cancel()
    {
        await Exclusive(async () =>
        {
            await IgnoreFailure(_run?.Stop(RunState.Cancelled));
            if (await store.TakeOwnership(Key, start: null) is { } ownership)
                await store.Save(ownership.Attempt, ownership.Status with { State = RunState.Cancelled }, []);
        });
        return await Stored();
    }

    public Task Delete() => Exclusive(async () =>
    {
        await IgnoreFailure(_run?.Stop(RunState.Cancelled));
        _run = null;
        await store.Delete(Key);
    });

    public Task<RegretSoFar> ShardFinished(ShardId shard, Tally tally) =>
        Task.FromResult(_run?.Finish(shard, tally) ?? new RegretSoFar(0, []));

    public Task ShardFailed(ShardId shard, string error)
    {
        var environment = _run?.Tracker.Plan.Environments[shard.Environment];
        return IgnoreFailure(_run?.Stop(RunState.Failed, $"environment '{environment?.Name}': {error}"));
    }

    // The run stays marked as running, so another silo takes it up.
    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        IgnoreFailure(_run?.Stop(RunState.Running));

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

    private async Task<RunStatus> Stored() => await store.Read(Key) ?? throw ServingException.NoSuch("experiment", Key);

    private async Task Admit(string? traceParent)
    {
        if ((await store.ListRunning()).Count(run => run != Key) >= MaxRunning)
        {
            throw new ServingException(
                Refusal.OverQuota, $"the limit is {MaxRunning} experiments at once. Wait for one, or cancel one.");
        }

        await Begin(new RunStart(traceParent));
    }

    private async Task Begin(RunStart? start)
    {
        await IgnoreFailure(_run?.Ended);
        _run = null;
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
            var tracker = new ShardTracker(await plans.Of(Key), await store.ReadWork(Key));
            _run = new RunAttempt(ownership with { Status = status }, tracker, store, directory);
        }
        catch (Exception error) when (ServingException.Of(error)?.Reason != Refusal.Unavailable)
        {
            await store.Save(ownership.Attempt, status with { State = RunState.Failed, Error = error.Message }, []);
        }
    }
}
