using System.Diagnostics;
using System.Runtime.CompilerServices;
using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Grains;

[GrainType("worker")]
[KeepAlive, OnNamedSilo]
internal sealed class WorkerGrain(SimulationThreads threads, PlanCache plans, IGrainFactory grains, ServedCatalog catalog)
    : Grain, IWorkerGrain
{
    // Counted in ticks and not by the clock, so that a laptop's sleep abandons nothing.
    private const int MaxTicksWithoutPoll = 6;

    private static readonly TimeSpan TickInterval = TimeSpan.FromSeconds(10);

    private readonly Dictionary<string, ActiveRun> _runs = [];

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        this.RegisterGrainTimer(Tick, TickInterval, TickInterval);
        return Task.CompletedTask;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        Task.WhenAll(_runs.Keys.ToList().Select(Abandon));

    public Task Play(string run, ShardId shard, string? traceParent)
    {
        if (!_runs.TryGetValue(run, out var active) || active.Plan.IsFaulted)
        {
            active = new ActiveRun(run, plans.Get(run));
            _runs[run] = active;
        }

        if (active.Steps.TryAdd(shard, new StrongBox<long>()))
            PlayAndSubmit(active, shard, traceParent).Ignore();
        return Task.CompletedTask;
    }

    public Task<WorkerReport> Report(string run)
    {
        var active = _runs.GetValueOrDefault(run);
        active?.TicksSincePoll = 0;
        var steps = active?.Steps.ToDictionary(shard => shard.Key, shard => Volatile.Read(ref shard.Value.Value));
        return Task.FromResult(new WorkerReport(threads.Count, steps ?? []));
    }

    public Task Abandon(string run)
    {
        if (_runs.Remove(run, out var active))
            active.Abandon();
        return Task.CompletedTask;
    }

    private Task Tick()
    {
        foreach (var active in _runs.Values)
            active.TicksSincePoll++;
        var forgotten = _runs.Values.Where(active => active.TicksSincePoll > MaxTicksWithoutPoll).ToList();
        return Task.WhenAll(forgotten.Select(active => Abandon(active.Key)));
    }

    // If a silo or the database is unavailable, the shard is only dropped. The coordinator sees that, and hands it out again.
    private async Task PlayAndSubmit(ActiveRun active, ShardId shard, string? traceParent)
    {
        var coordinator = grains.GetGrain<ICoordinatorGrain>(active.Key);
        var played = active.Steps[shard];
        Activity? span = null;
        try
        {
            var plan = (await active.Plan).Environments[shard.Environment];
            var tally = await threads.Run(active.Key, yieldThread =>
            {
                active.ThrowIfAbandoned();
                span = RunTelemetry.StartShard(plan, shard, traceParent);
                return Simulate(plan, active.Key, shard.Index, steps =>
                {
                    Volatile.Write(ref played.Value, played.Value + steps);
                    yieldThread();
                    active.ThrowIfAbandoned();
                });
            });
            span?.SetEndTime(DateTime.UtcNow);
            RunTelemetry.SetRegret(span, plan, await coordinator.ShardFinished(shard, tally));
        }
        catch (Exception error) when (!active.IsAbandoned && ServingException.Of(error)?.Reason != Refusal.Unavailable)
        {
            span?.SetStatus(ActivityStatusCode.Error, error.Message);
            await coordinator.ShardFailed(shard, error.Message);
        }
        finally
        {
            active.Steps.Remove(shard);
            span?.Dispose();
        }
    }

    // It runs on a simulation thread.
    private Tally Simulate(EnvironmentPlan plan, string run, int shard, Action<long> progress)
    {
        try
        {
            return RunKey.IsLive(run)
                ? LiveRunner.RunShard(grains, catalog, plan, shard, progress)
                : Simulator.Run(plan, shard, progress);
        }
        catch (Exception error)
        {
            // Whatever a plug-in throws fails the run, even if it looks like a transient failure of the cluster.
            if (PluginException.Of(error, plan.Experiment.Kinds) is { } fault)
                throw fault;
            throw;
        }
    }

    /// <summary>The shards of one run that this silo holds.</summary>
    private sealed class ActiveRun(string run, Task<Plan> plan)
    {
        private volatile bool _isAbandoned;

        public string Key => run;

        public Task<Plan> Plan => plan;

        /// <summary>The steps played in each shard that it holds.</summary>
        public Dictionary<ShardId, StrongBox<long>> Steps { get; } = [];

        public int TicksSincePoll { get; set; }

        public bool IsAbandoned => _isAbandoned;

        public void Abandon() => _isAbandoned = true;

        public void ThrowIfAbandoned()
        {
            if (_isAbandoned)
                throw new OperationCanceledException();
        }
    }
}
