namespace PsOrleans.Silo;

/// <summary>A job that shares its round trips with others, through a <see cref="Pipeline"/>.</summary>
internal interface IPipelinedJob
{
    /// <summary>Starts the work. Once the pipeline is drained, <see cref="DatabaseJob.Run"/> takes its result.</summary>
    void Start(Pipeline pipeline);
}

/// <param name="work">The work.</param>
/// <param name="isWrite">Whether its error must roll back its group. A read's error, as of a stored format, is its own.</param>
internal sealed class PipelinedJob<T>(Func<Pipeline, Task<T>> work, bool isWrite) : DatabaseJob<T>(_ => default!), IPipelinedJob
{
    private Task<T>? _working;
    private Exception? _ownError;

    public void Start(Pipeline pipeline) => _working = work(pipeline);

    public override void Run(Session session)
    {
        if (_working is not { IsCompleted: true })
            throw new InvalidOperationException("A pipelined job awaited something other than its statements.");

        if (!isWrite && _working.Exception?.InnerException is { } error and not System.Data.Common.DbException)
            _ownError = error;
        else
            Result = _working.GetAwaiter().GetResult();
    }

    public override void End(Exception? error) => base.End(error ?? _ownError);
}
