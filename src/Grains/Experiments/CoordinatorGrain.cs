using Orleans.Concurrency;
using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

// Reentrant, so that workers are heard while a caller waits for the status or a write is under way.
[Reentrant]
[GrainType("coordinator")]
internal sealed class CoordinatorGrain(IExperimentStore store, Plans plans, Workforce workforce, ILocalSiloDetails silo)
    : Grain, ICoordinatorGrain, IDisposable
{
    // Each holds threads and memory on every silo.
    private const int MaxRunning = 32;
    private const int MaxRestarts = 8;

    private readonly SemaphoreSlim _changing = new(1);
    private Run? _run;

    private string Key => this.GetPrimaryKeyString();

    public async Task<bool> Start(string? traceParent)
    {
        if (await store.Read(Key) is { State: RunState.Finished })
            return false;
        await Alone(() => _run is { IsEnding: false } ? Task.CompletedTask : Admit(traceParent));
        return true;
    }

    public async Task<RunStatus> Watch(TimeSpan wait)
    {
        await Alone(() => _run is null or { Ended.IsCompleted: true } ? Begin(start: null) : Task.CompletedTask);
        if (_run is not { } run)
            return await Stored();
        if (await Task.WhenAny(run.Ended, Task.Delay(wait)) == run.Ended)
            await run.Ended;
        return run.Status;
    }

    public async Task<RunStatus> Cancel()
    {
        await Alone(async () =>
        {
            await Quietly(_run?.Stop(RunState.Cancelled));
            if (await store.Claim(Key, start: null) is { } claim)
                await store.Save(claim.Attempt, claim.Status with { State = RunState.Cancelled }, []);
        });
        return await Stored();
    }

    public Task<RegretSoFar> ShardFinished(ShardId shard, Tally tally) =>
        Task.FromResult(_run?.Finish(shard, tally) ?? new RegretSoFar(0, []));

    public Task ShardFailed(ShardId shard, string error) =>
        Quietly(_run?.Stop(RunState.Failed, $"environment '{_run.Ledger.Plan.Environments[shard.Environment].Name}': {error}"));

    // The run stays marked as running, so another silo takes it up.
    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        Quietly(_run?.Stop(RunState.Running));

    public void Dispose() => _changing.Dispose();

    private static Task Quietly(Task? task) => Task.WhenAny(task ?? Task.CompletedTask);

    private async Task Alone(Func<Task> change)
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
        await Quietly(_run?.Ended);
        _run = null;
        if (await store.Claim(Key, start) is not { } claim)
            return;
        var restarts = start is null ? claim.Status.Restarts + 1 : 0;
        var status = claim.Status with { Coordinator = $"{silo.SiloAddress.Endpoint}", Error = null, Restarts = restarts };
        try
        {
            // A run that takes its silos down would otherwise do so again each time that they start.
            if (restarts > MaxRestarts)
            {
                throw new InvalidDataException(
                    $"it was cut off {restarts} times in a row. It may need more memory than the silos have.");
            }

            if (start is null)
                await store.Save(claim.Attempt, status, []);
            _run = new Run(
                claim with { Status = status }, new Ledger(await plans.Of(Key), await store.ReadWork(Key)), store, workforce);
        }
        catch (Exception error) when (ServingException.Of(error)?.Reason != Refusal.Unavailable)
        {
            await store.Save(claim.Attempt, status with { State = RunState.Failed, Error = error.Message }, []);
        }
    }
}
