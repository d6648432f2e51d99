using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>The workers that the cluster has now.</summary>
internal delegate IEnumerable<IWorkerGrain> Workforce();

/// <summary>
/// Keeps a run's workers busy. It asks each what it holds, and that one question finds new workers, progress, lost messages and
/// stalls. Taking a shard back is always safe, since every worker gives the same tally and the first stands.
/// </summary>
internal sealed class Crew(string run, Ledger ledger, Workforce workforce, string? traceParent, TimeProvider? clock = null)
{
    // One shard in play and one queued, so that no thread waits for a message.
    private const int ShardsPerThread = 2;

    private static readonly TimeSpan LongestStall = TimeSpan.FromSeconds(10);

    private readonly TimeProvider _clock = clock ?? TimeProvider.System;
    private readonly Dictionary<IWorkerGrain, Worker> _workers = [];
    private readonly Dictionary<ShardId, Order> _orders = [];
    private bool _isStopped;

    /// <summary>The steps played in shards that have not finished.</summary>
    public double Steps => _orders.Values.Sum(order => (double)order.Steps);

    /// <summary>The most workers that it has had at once.</summary>
    public int Silos { get; private set; }

    /// <summary>Looks over the workers. It is called several times a second.</summary>
    public void Muster()
    {
        if (_isStopped)
            return;
        var present = workforce().ToHashSet();
        foreach (var grain in present.Except(_workers.Keys).ToList())
            _workers[grain] = new Worker(grain);
        foreach (var worker in _workers.Values.ToList())
        {
            if (!present.Contains(worker.Grain))
                _workers.Remove(worker.Grain);
            if (!present.Contains(worker.Grain) || _clock.GetElapsedTime(worker.Progressed) > LongestStall)
                Suspend(worker);
        }

        foreach (var worker in _workers.Values.Where(worker => worker.Asking.IsCompleted).ToList())
            worker.Asking = Ask(worker);
    }

    public void Finish(ShardId shard)
    {
        if (!_orders.Remove(shard, out var order))
            return;
        order.Worker.Shards.Remove(shard);
        order.Worker.Progressed = _clock.GetTimestamp();
        Fill(order.Worker);
    }

    /// <summary>Hands out no more.</summary>
    public void Stop()
    {
        _isStopped = true;
        _orders.Clear();
    }

    public void Abandon()
    {
        foreach (var grain in _workers.Keys)
            grain.Abandon(run).Ignore();
    }

    private async Task Ask(Worker worker)
    {
        // An order that is still on its way may be missing from the report, and is not lost.
        var taken = worker.Shards.Where(shard => _orders[shard].Sending.IsCompleted)
            .Select(shard => (shard, _orders[shard])).ToList();
        var asking = worker.Grain.Report(run);
        await Task.WhenAny(asking);
        if (asking.Exception is not null || _isStopped || _workers.GetValueOrDefault(worker.Grain) != worker)
            return;

        var (threads, steps) = await asking;
        foreach (var (shard, order) in taken.Where(each => _orders.GetValueOrDefault(each.shard) == each.Item2))
        {
            if (steps.TryGetValue(shard, out var played))
                order.Steps = played;
            else
                TakeBack(shard);
        }

        // A stalled worker is trusted again once it moves or has nothing left.
        if (steps.Count == 0 || steps.Values.Sum() != worker.Played)
            (worker.Threads, worker.Played, worker.Progressed) = (threads, steps.Values.Sum(), _clock.GetTimestamp());
        Silos = Math.Max(Silos, _workers.Values.Count(each => each.Threads > 0));
        Fill(worker);
    }

    private void Fill(Worker worker)
    {
        while (!_isStopped && worker.Shards.Count < ShardsPerThread * worker.Threads && ledger.Take() is { } shard)
        {
            worker.Shards.Add(shard);
            _orders[shard] = new Order(worker, worker.Grain.Play(run, shard, traceParent));
            _orders[shard].Sending.Ignore();
        }
    }

    private void Suspend(Worker worker)
    {
        worker.Threads = 0;
        worker.Shards.ToList().ForEach(TakeBack);
    }

    private void TakeBack(ShardId shard)
    {
        _orders.Remove(shard, out var order);
        order!.Worker.Shards.Remove(shard);
        ledger.GiveBack(shard);
    }

    private sealed class Worker(IWorkerGrain grain)
    {
        public IWorkerGrain Grain => grain;

        public HashSet<ShardId> Shards { get; } = [];

        /// <summary>None until it has reported, and while it is stalled.</summary>
        public int Threads { get; set; }

        /// <summary>The sum of its last report.</summary>
        public long Played { get; set; } = -1;

        public long Progressed { get; set; }

        public Task Asking { get; set; } = Task.CompletedTask;
    }

    private sealed class Order(Worker worker, Task sending)
    {
        public Worker Worker => worker;

        public Task Sending => sending;

        public long Steps { get; set; }
    }
}
