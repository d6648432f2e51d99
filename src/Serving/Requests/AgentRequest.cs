using System.Diagnostics;

namespace PsOrleans.Serving;

/// <summary>A request that waits its turn at an agent.</summary>
internal abstract class AgentRequest
{
    public Lookup Lookup { get; init; } = Lookup.None;

    /// <summary>Whether it would rather wait for the backlog than miss what has settled.</summary>
    public bool WaitsForSettlement { get; init; }

    /// <summary>How many decisions, rewards or observations it holds.</summary>
    public int Items { get; init; } = 1;

    /// <summary>Whether it may compute for long, whatever its agent and its count of items.</summary>
    public bool IsSlow { get; init; }

    public Activity? Span { get; init; }

    /// <summary>A <see cref="Stopwatch"/> timestamp.</summary>
    public long ArrivedAt { get; } = Stopwatch.GetTimestamp();

    /// <summary>Gives the caller the request's outcome, or this error in its place.</summary>
    public abstract void Answer(Exception? error = null);
}

/// <summary>A request that shares a commit with others. Its outcome, a refusal too, is held back until that commit.</summary>
internal interface IBatchedRequest
{
    void Run(RequestBatch batch);
}

/// <summary>A request that runs with no other under way.</summary>
internal interface IExclusiveRequest
{
    Task Run(SessionOwner owner);
}

internal abstract class AgentRequest<T> : AgentRequest
{
    private readonly TaskCompletionSource<T> _answer = new();

    public Task<T> Task => _answer.Task;

    protected T? Result { get; set; }

    protected Exception? Refusal { get; set; }

    public override void Answer(Exception? error = null)
    {
        error ??= Refusal;
        Span?.SetStatus(error is null ? ActivityStatusCode.Unset : ActivityStatusCode.Error).Dispose();
        if (error is null)
            _answer.SetResult(Result!);
        else
            _answer.SetException(error);
    }
}

internal sealed class BatchedRequest<T>(Func<RequestBatch, T> handle) : AgentRequest<T>, IBatchedRequest
{
    public void Run(RequestBatch batch)
    {
        try
        {
            batch.RequestArrivedAt = ArrivedAt;
            Result = handle(batch);
        }
        catch (Exception error) when (ServingException.Of(error) is { } refusal)
        {
            Refusal = refusal;
        }
    }
}

internal sealed class ExclusiveRequest<T>(Func<SessionOwner, Task<T>> handle) : AgentRequest<T>, IExclusiveRequest
{
    public async Task Run(SessionOwner owner) => Result = await handle(owner);
}

internal static class ExclusiveRequest
{
    /// <summary>One with no result.</summary>
    public static ExclusiveRequest<bool> Of(Func<SessionOwner, Task> handle) => new(async owner =>
    {
        await handle(owner);
        return true;
    });
}
