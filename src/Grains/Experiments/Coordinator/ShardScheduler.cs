using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>The workers that the cluster has now.</summary>
internal delegate IEnumerable<IWorkerGrain> WorkerDirectory();

/// <summary>
/// Keeps a run's workers busy. It polls each for the shards that it holds, which reveals new workers, progress, lost messages
/// and stalls. Reassigning a shard is always safe, since every worker gives the same tally and only the first is counted.
/// </summary>
internal sealed class ShardScheduler(
    string run, ShardTracker tracker, WorkerDirectory directory, string? traceParent, TimeProvider? clock = null)
{
    // One shard in play and one queued, so that no thread waits for a message.
    private const int ShardsPerThread = 2;

    private static readonly TimeSpan MaxStall = TimeSpan.FromSeconds(10);

    private readonly TimeProvider _clock = clock ?? TimeProvider.System;
    private readonly Dictionary<IWorkerGrain, Worker> _workers = [];
    private readonly Dictionary<ShardId, Assignment> _assignments = [];
    private bool _isStopped;

    /// <summary>The steps played in shards that have not finished.</summary>
    public double Steps => _assignments.Values.Sum(assignment => (double)assignment.Steps);

    /// <summary>The most workers that it has had at once.</summary>
    public int Silos { get; private set; }

    /// <summary>
    /// Finds new, departed and stalled workers, and asks each worker for a report. It is called several times a second.
    /// </summary>
    public void Poll()
    {
        if (_isStopped)
            return;
        UpdateWorkers();
        foreach (var worker in _workers.Values.Where(worker => worker.Polling.IsCompleted).ToList())
            worker.Polling = PollWorker(worker);
    }

    public void Finish(ShardId shard)
    {
        if (!_assignments.Remove(shard, out var assignment))
            return;
        assignment.Worker.Shards.Remove(shard);
        assignment.Worker.LastProgress = _clock.GetTimestamp();
        AssignShards(assignment.Worker);
    }

    /// <summary>Stops assigning shards.</summary>
    public void Stop()
    {
        _isStopped = true;
        _assignments.Clear();
    }

    public void Abandon()
    {
        foreach (var grain in _workers.Keys)
            grain.Abandon(run).Ignore();
    }

    private void UpdateWorkers()
    {
        var present = directory().ToHashSet();
        foreach (var grain in present.Except(_workers.Keys).ToList())
            _workers[grain] = new Worker(grain);
        foreach (var worker in _workers.Values.ToList())
        {
            var hasLeft = !present.Contains(worker.Grain);
            if (hasLeft)
                _workers.Remove(worker.Grain);
            if (hasLeft || _clock.GetElapsedTime(worker.LastProgress) > MaxStall)
                Suspend(worker);
        }
    }

    private async Task PollWorker(Worker worker)
    {
        // An assignment that is still on its way may be missing from the report without being lost.
        var delivered = worker.Shards.Select(shard => (Shard: shard, Assignment: _assignments[shard]))
            .Where(each => each.Assignment.Sending.IsCompleted)
            .ToList();
        var report = worker.Grain.Report(run);
        await Task.WhenAny(report);
        if (report.Exception is not null || _isStopped || _workers.GetValueOrDefault(worker.Grain) != worker)
            return;

        var (threads, steps) = await report;
        foreach (var (shard, assignment) in delivered)
        {
            // It may have finished or been reassigned while the report was on its way.
            if (_assignments.GetValueOrDefault(shard) != assignment)
                continue;
            if (steps.TryGetValue(shard, out var played))
                assignment.Steps = played;
            else
                TakeBack(shard);
        }

        // A stalled worker gets shards again once it makes progress or holds none.
        if (steps.Count == 0 || steps.Values.Sum() != worker.Played)
        {
            worker.Threads = threads;
            worker.Played = steps.Values.Sum();
            worker.LastProgress = _clock.GetTimestamp();
        }

        Silos = Math.Max(Silos, _workers.Values.Count(each => each.Threads > 0));
        AssignShards(worker);
    }

    private void AssignShards(Worker worker)
    {
        while (!_isStopped && worker.Shards.Count < ShardsPerThread * worker.Threads && tracker.Take() is { } shard)
        {
            worker.Shards.Add(shard);
            _assignments[shard] = new Assignment(worker, worker.Grain.Play(run, shard, traceParent));
            _assignments[shard].Sending.Ignore();
        }
    }

    private void Suspend(Worker worker)
    {
        worker.Threads = 0;
        worker.Shards.ToList().ForEach(TakeBack);
    }

    private void TakeBack(ShardId shard)
    {
        _assignments.Remove(shard, out var assignment);
        assignment!.Worker.Shards.Remove(shard);
        tracker.GiveBack(shard);
    }

    private sealed class Worker(IWorkerGrain grain)
    {
        public IWorkerGrain Grain => grain;

        public HashSet<ShardId> Shards { get; } = [];

        /// <summary>None until it has reported, and while it is stalled.</summary>
        public int Threads { get; set; }

        /// <summary>The total steps in its last report.</summary>
        public long Played { get; set; } = -1;

        public long LastProgress { get; set; }

        public Task Polling { get; set; } = Task.CompletedTask;
    }

    private sealed class Assignment(Worker worker, Task sending)
    {
        public Worker Worker => worker;

        public Task Sending => sending;

        public long Steps { get; set; }
    }
}
