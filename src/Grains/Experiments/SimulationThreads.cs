using System.Collections.Concurrent;

namespace PsOrleans.Grains;

/// <summary>
/// The threads on which a silo simulates. They are its own because long loops on the thread pool starve Orleans,
/// which then misses calls and probes.
/// </summary>
internal sealed class SimulationThreads : IDisposable
{
    private readonly BlockingCollection<Action> _queue = [];

    public SimulationThreads(int count)
    {
        Count = count;
        for (var i = 0; i < count; i++)
            new Thread(Work) { IsBackground = true, Name = "Simulation" }.UnsafeStart();
    }

    public int Count { get; }

    /// <summary>Runs jobs in the order they come. One that is cancelled while it waits is skipped.</summary>
    public Task<T> Run<T>(Func<T> job, CancellationToken cancellation)
    {
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        _queue.Add(
            () =>
            {
                try
                {
                    cancellation.ThrowIfCancellationRequested();
                    result.SetResult(job());
                }
                catch (Exception error)
                {
                    result.SetException(error);
                }
            },
            CancellationToken.None);
        return result.Task;
    }

    public void Dispose() => _queue.CompleteAdding();

    private void Work()
    {
        foreach (var job in _queue.GetConsumingEnumerable())
            job();
    }
}
