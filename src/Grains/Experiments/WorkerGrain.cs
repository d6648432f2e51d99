using System.Diagnostics;
using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

[GrainType("worker")]
[KeepAlive]
internal sealed class WorkerGrain(SimulationThreads threads, IGrainFactory grains) : Grain, IWorkerGrain
{
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(500);

    private readonly Dictionary<string, CancellationTokenSource> _experiments = [];

    public Task<int> GetThreads() => Task.FromResult(threads.Count);

    public Task Play(ShardOrder order)
    {
        if (!_experiments.TryGetValue(order.Coordinator, out var abandoned))
            _experiments[order.Coordinator] = abandoned = new CancellationTokenSource();
        PlayAndReport(order, GrainFactory.GetGrain<ICoordinatorGrain>(order.Coordinator), abandoned.Token).Ignore();
        return Task.CompletedTask;
    }

    public Task Abandon(string experiment)
    {
        if (_experiments.Remove(experiment, out var abandoned))
            abandoned.Cancel();
        return Task.CompletedTask;
    }

    private async Task PlayAndReport(ShardOrder order, ICoordinatorGrain coordinator, CancellationToken abandoned)
    {
        Activity? span = null;
        try
        {
            var plan = new EnvironmentPlan(order.Environment);
            var tally = await threads.Run(
                () =>
                {
                    span = RunTelemetry.StartShard(plan, order);
                    return Simulate(plan, order, Reporter(order.Shard, coordinator, abandoned));
                },
                abandoned);
            span?.SetEndTime(DateTime.UtcNow);
            var regret = await coordinator.ShardFinished(order.Shard, tally);
            RunTelemetry.SetRegret(span, plan, regret);
        }
        catch (Exception error) when (!abandoned.IsCancellationRequested)
        {
            span?.SetStatus(ActivityStatusCode.Error, error.Message);
            coordinator.ShardFailed(order.Shard, error.Message).Ignore();
        }
        finally
        {
            span?.Dispose();
        }
    }

    // It runs on a simulation thread.
    private Tally Simulate(EnvironmentPlan plan, ShardOrder order, Action<long> progress)
    {
        List<LiveAgent> agents = [];
        if (RunKey.IsLive(order.Coordinator))
        {
            plan.LiveAgents = policy =>
            {
                agents.Add(new LiveAgent(grains, plan, policy));
                return agents[^1];
            };
        }

        try
        {
            return Simulator.Run(plan, order.Shard.Index, progress);
        }
        finally
        {
            Task.WaitAny(Task.WhenAll(agents.Select(agent => agent.End())));
        }
    }

    private static Action<long> Reporter(ShardId shard, ICoordinatorGrain coordinator, CancellationToken abandoned)
    {
        var (played, reported) = (0L, Stopwatch.GetTimestamp());
        return steps =>
        {
            abandoned.ThrowIfCancellationRequested();
            played += steps;
            if (Stopwatch.GetElapsedTime(reported) < ProgressInterval)
                return;
            reported = Stopwatch.GetTimestamp();
            coordinator.ShardProgressed(shard, played).Ignore();
        };
    }
}
