namespace PsOrleans.Silo;

/// <summary>Work for a database thread. Its result is held back until its whole group has ended.</summary>
internal abstract class DatabaseJob
{
    /// <summary>The number of the tenant in whose turn it runs. Work for none shares the turn of live trials.</summary>
    public long Tenant { get; init; }

    /// <summary>See <see cref="JobSize"/>.</summary>
    public int Size { get; init; } = 1;

    public abstract void Run(Session session);

    /// <summary>Gives the caller the result, or this error in its place.</summary>
    public abstract void End(Exception? error);
}

// Callers await this task directly. Wrapping it in another would cost each a second wait in the thread pool's queue.
internal class DatabaseJob<T>(Func<Session, T> work) : DatabaseJob
{
    private readonly TaskCompletionSource<T> _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task<T> Task => _ended.Task;

    public T Result { get; set; } = default!;

    public override void Run(Session session) => Result = work(session);

    public override void End(Exception? error)
    {
        if (error is null)
            _ended.SetResult(Result);
        else
            _ended.SetException(error);
    }
}
