using System.Diagnostics;
using System.Runtime.CompilerServices;
using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Grains;

[GrainType("worker")]
[KeepAlive, OnNamedSilo]
internal sealed class WorkerGrain(SimulationThreads threads, Plans plans, IGrainFactory grains, ServedCatalog catalog) : Grain, IWorkerGrain
{
    // Counted in ticks and not by the clock, so that a laptop's sleep abandons nothing.
    private const int MaxTicksUnasked = 6;

    private static readonly TimeSpan TickInterval = TimeSpan.FromSeconds(10);

    private readonly Dictionary<string, Job> _jobs = [];

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        this.RegisterGrainTimer(Tick, TickInterval, TickInterval);
        return Task.CompletedTask;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        Task.WhenAll(_jobs.Keys.ToList().Select(Abandon));

    public Task Play(string run, ShardId shard, string? traceParent)
    {
        if (!_jobs.TryGetValue(run, out var job) || job.Plan.IsFaulted)
            _jobs[run] = job = new Job(run, plans.Of(run));
        if (job.Steps.TryAdd(shard, new StrongBox<long>()))
            PlayAndHandIn(job, shard, traceParent).Ignore();
        return Task.CompletedTask;
    }

    public Task<WorkerReport> Report(string run)
    {
        var job = _jobs.GetValueOrDefault(run);
        job?.TicksUnasked = 0;
        var steps = job?.Steps.ToDictionary(shard => shard.Key, shard => Volatile.Read(ref shard.Value.Value));
        return Task.FromResult(new WorkerReport(threads.Count, steps ?? []));
    }

    public Task Abandon(string run)
    {
        if (_jobs.Remove(run, out var job))
            job.IsAbandoned = true;
        return Task.CompletedTask;
    }

    private Task Tick() =>
        Task.WhenAll(_jobs.Values.ToList().Where(job => ++job.TicksUnasked > MaxTicksUnasked).Select(job => Abandon(job.Run)));

    // Where a silo or the database is away, the shard is only dropped. The coordinator sees that, and hands it out again.
    private async Task PlayAndHandIn(Job job, ShardId shard, string? traceParent)
    {
        var (coordinator, played) = (grains.GetGrain<ICoordinatorGrain>(job.Run), job.Steps[shard]);
        Activity? span = null;
        try
        {
            var plan = new EnvironmentPlan((await job.Plan).Environments[shard.Environment].Experiment);
            var tally = await threads.Run(job.Run, giveWay =>
            {
                job.ThrowIfAbandoned();
                span = RunTelemetry.StartShard(plan, shard, traceParent);
                return Simulate(plan, job.Run, shard.Index, steps =>
                {
                    Volatile.Write(ref played.Value, played.Value + steps);
                    giveWay();
                    job.ThrowIfAbandoned();
                });
            });
            span?.SetEndTime(DateTime.UtcNow);
            RunTelemetry.SetRegret(span, plan, await coordinator.ShardFinished(shard, tally));
        }
        catch (Exception error) when (!job.IsAbandoned && ServingException.Of(error)?.Reason != Refusal.Unavailable)
        {
            span?.SetStatus(ActivityStatusCode.Error, error.Message);
            await coordinator.ShardFailed(shard, error.Message);
        }
        finally
        {
            job.Steps.Remove(shard);
            span?.Dispose();
        }
    }

    // It runs on a simulation thread.
    private Tally Simulate(EnvironmentPlan plan, string run, int shard, Action<long> progress)
    {
        List<LiveAgent> agents = [];
        if (RunKey.IsLive(run))
        {
            plan.LiveAgents = policy =>
            {
                agents.Add(new LiveAgent(grains, catalog, plan, policy));
                return agents[^1];
            };
        }

        try
        {
            return Simulator.Run(plan, shard, progress);
        }
        finally
        {
            Task.WaitAny(Task.WhenAll(agents.Select(agent => agent.End())));
        }
    }

    /// <summary>This silo's part in a run.</summary>
    private sealed class Job(string run, Task<Plan> plan)
    {
        private volatile bool _isAbandoned;

        public string Run => run;

        public Task<Plan> Plan => plan;

        /// <summary>The steps played in each shard that it holds.</summary>
        public Dictionary<ShardId, StrongBox<long>> Steps { get; } = [];

        public int TicksUnasked { get; set; }

        public bool IsAbandoned
        {
            get => _isAbandoned;
            set => _isAbandoned = value;
        }

        public void ThrowIfAbandoned()
        {
            if (_isAbandoned)
                throw new OperationCanceledException();
        }
    }
}
