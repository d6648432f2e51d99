namespace PsOrleans.Serving;

/// <summary>
/// Runs long work off the thread pool, where it would hold up other tenants and the probes that keep a silo in its cluster.
/// </summary>
internal static class DedicatedThread
{
    public static Task<T> Run<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
