using Microsoft.Extensions.Time.Testing;
using PsOrleans.Contracts;
using PsOrleans.Grains;
using static PsOrleans.Tests.Make;

namespace PsOrleans.Tests;

public sealed class ShardSchedulerTests
{
    private readonly FakeTimeProvider _clock = new();
    private readonly List<Worker> _workers = [new()];
    private readonly ShardScheduler _scheduler;

    public ShardSchedulerTests()
    {
        var tracker = new ShardTracker(new Plan(Experiment(Durability, 1000, 100_000, new Greedy())), []);
        _scheduler = new ShardScheduler("run", tracker, () => _workers, null, _clock);
        _scheduler.Poll();
    }

    [Fact]
    public void A_worker_that_joins_is_used_and_gets_the_shards_of_one_that_left()
    {
        _workers.Add(new());
        _scheduler.Poll();
        Assert.Equal([2, 3], _workers[1].Shards);
        _workers[0] = new();
        _scheduler.Poll();
        Assert.Equal([0, 1], _workers[0].Shards);
    }

    [Fact]
    public void A_shard_that_a_worker_lost_is_handed_out_again()
    {
        _workers[0].Steps.Remove(new(0, 0));
        _scheduler.Poll();
        Assert.Equal([0, 1], _workers[0].Shards);
    }

    [Fact]
    public void A_slow_worker_keeps_its_shards_and_a_stalled_one_loses_them()
    {
        for (var second = 1; second <= 100; second++)
            Pass(steps: second);
        Assert.Equal((100, 2), (_scheduler.Steps, _workers[0].Shards.Length));

        for (var second = 0; second < 11; second++)
            Pass(steps: 100);
        _workers.Add(new());
        _scheduler.Poll();
        Assert.Equal([0, 1], _workers[1].Shards);
        Assert.Equal([0, 1], _workers[0].Shards);

        // It wakes.
        Pass(steps: 101);
        Assert.Equal([0, 1, 2, 3], _workers[0].Shards);
    }

    private void Pass(long steps)
    {
        _workers[0].Steps[new(0, 0)] = steps;
        _clock.Advance(TimeSpan.FromSeconds(1));
        _scheduler.Poll();
    }

    private sealed class Worker : IWorkerGrain
    {
        public Dictionary<ShardId, long> Steps { get; } = [];

        public int[] Shards => [.. Steps.Keys.Select(shard => shard.Index).Order()];

        public Task Play(string run, ShardId shard, string? traceParent) => Task.FromResult(Steps.TryAdd(shard, 0));

        public Task<WorkerReport> Report(string run) => Task.FromResult(new WorkerReport(1, new(Steps)));

        public Task Abandon(string run) => Task.CompletedTask;
    }
}
