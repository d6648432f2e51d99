using System.Diagnostics;

namespace PsOrleans.Grains;

/// <summary>
/// The threads on which a silo simulates. They are its own because long loops on the thread pool starve Orleans, which then
/// misses calls and probes. Each run has threads of its own, and at most <see cref="Count"/> threads work at once. They take
/// turns in time slices, so that a run of long shards gets no more than a run of short ones.
/// </summary>
internal sealed class SimulationThreads(int count)
{
    private static readonly TimeSpan TimeSlice = TimeSpan.FromMilliseconds(50);

    private readonly Lock _lock = new();
    private readonly Dictionary<string, RunQueue> _queues = [];
    private readonly Queue<TaskCompletionSource> _waiting = [];
    private int _working;

    public int Count => count;

    /// <summary>
    /// Queues work for a run's threads, which take it in order. The work must often call the action that it is given, which
    /// blocks while other runs have their time slices.
    /// </summary>
    public Task<T> Run<T>(string run, Func<Action, T> work)
    {
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_lock)
        {
            if (!_queues.TryGetValue(run, out var queue))
            {
                queue = new RunQueue();
                _queues[run] = queue;
            }

            queue.Items.Enqueue(yieldThread =>
            {
                try
                {
                    result.SetResult(work(yieldThread));
                }
                catch (Exception error)
                {
                    result.SetException(error);
                }
            });
            if (queue.Threads < count)
            {
                queue.Threads++;
                new Thread(() => ProcessQueue(run, queue)) { IsBackground = true, Name = "Simulation" }.UnsafeStart();
            }
        }

        return result.Task;
    }

    private void ProcessQueue(string run, RunQueue queue)
    {
        var sliceStart = AwaitTurn();
        while (Next(run, queue) is { } work)
        {
            YieldIfSliceIsOver();
            work(YieldIfSliceIsOver);
        }

        EndTurn();

        void YieldIfSliceIsOver()
        {
            if (Stopwatch.GetElapsedTime(sliceStart) < TimeSlice)
                return;
            EndTurn();
            sliceStart = AwaitTurn();
        }
    }

    private Action<Action>? Next(string run, RunQueue queue)
    {
        lock (_lock)
        {
            if (queue.Items.TryDequeue(out var work))
                return work;
            queue.Threads--;
            if (queue.Threads == 0)
                _queues.Remove(run);
            return null;
        }
    }

    private long AwaitTurn()
    {
        TaskCompletionSource? turn = null;
        lock (_lock)
        {
            if (_working < count)
            {
                _working++;
            }
            else
            {
                turn = new TaskCompletionSource();
                _waiting.Enqueue(turn);
            }
        }

        turn?.Task.Wait();
        return Stopwatch.GetTimestamp();
    }

    private void EndTurn()
    {
        lock (_lock)
        {
            if (_waiting.TryDequeue(out var next))
                next.SetResult();
            else
                _working--;
        }
    }

    private sealed class RunQueue
    {
        public Queue<Action<Action>> Items { get; } = [];

        public int Threads { get; set; }
    }
}
