using Orleans.Concurrency;
using Orleans.Runtime.Placement;
using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

// Reentrant, so that workers are heard while a caller waits for the status or a write is under way.
[Reentrant]
[GrainType("coordinator")]
internal sealed class CoordinatorGrain(IExperimentStore store, IClusterMembershipService membership) : Grain, ICoordinatorGrain
{
    private Task? _starting;
    private Run? _run;

    public async Task Start(Experiment experiment, string? traceParent)
    {
        if (_run is { State: RunState.Running })
            return;
        try
        {
            await (_starting ??= Open(experiment, traceParent));
        }
        finally
        {
            _starting = null;
        }
    }

    public async Task<RunStatus> GetStatus(TimeSpan wait)
    {
        if (_run is not { } run)
            return new RunStatus(RunState.Stopped, new RunProgress(0, 0, 0, TimeSpan.Zero, 0));
        await run.WaitForEnd(wait);
        return run.Status;
    }

    public Task<Immutable<Tally>> GetTally(int environment) => _run is { State: RunState.Finished }
        ? Task.FromResult(_run.Ledger.Environments[environment].Merged!.AsImmutable())
        : throw new InvalidOperationException("The experiment has not finished.");

    public Task Cancel() => _run?.Stop(RunState.Stopped) ?? Task.CompletedTask;

    public Task ShardProgressed(ShardId shard, long steps)
    {
        _run?.Progress(shard, steps);
        return Task.CompletedTask;
    }

    public Task<RegretSoFar> ShardFinished(ShardId shard, Tally tally) =>
        Task.FromResult(_run?.Finish(shard, tally) ?? new RegretSoFar(0, []));

    public Task ShardFailed(ShardId shard, string error) =>
        _run?.Stop(RunState.Failed, $"environment '{_run.Ledger.Plan.Environments[shard.Environment].Name}': {error}")
        ?? Task.CompletedTask;

    private async Task Open(Experiment experiment, string? traceParent)
    {
        var fingerprint = this.GetPrimaryKeyString();
        var ledger = new Ledger(new Plan(experiment), await store.Open(fingerprint, experiment));
        var silos = membership.CurrentSnapshot.Members.Values.Where(member => member.Status == SiloStatus.Active);
        var workers = await Task.WhenAll(silos.Select(silo => Hire(silo.SiloAddress)));
        _run = new Run(fingerprint, ledger, store, workers, traceParent);
    }

    // Left alone, Orleans may put every worker on one silo.
    private async Task<Worker> Hire(SiloAddress silo)
    {
        var grain = GrainFactory.GetGrain<IWorkerGrain>(silo.ToParsableString());
        RequestContext.Set(IPlacementDirector.PlacementHintKey, silo);
        return new Worker(grain, await grain.GetThreads());
    }
}
