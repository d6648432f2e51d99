using System.Diagnostics;

namespace PsOrleans.Serving;

/// <summary>
/// Serves an agent's requests in batches: look up their ids, carry them out, commit, answer. Requests that come meanwhile form
/// the next batch, so the busier the agent, the more share a commit. It needs a scheduler that runs one thing at a time, as a
/// grain's does.
/// </summary>
internal sealed class RequestQueue(SessionOwner owner)
{
    private const int MaxWaiting = 10_000;
    private const int MaxBatchSize = 1000;

    private static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(5);

    private readonly List<AgentRequest> _waiting = [];
    private readonly BatchRunner _runner = new(owner);
    private bool _isWorking;
    private bool _mayCatchUp;

    /// <summary>Whether it holds no agent and has nothing to do.</summary>
    public bool IsUnused => !owner.IsLoaded && !_isWorking;

    /// <summary>Ends once it has nothing to do.</summary>
    public Task Working { get; private set; } = Task.CompletedTask;

    private bool IsOverloaded =>
        _waiting.Count >= MaxWaiting || (_waiting.Count > 0 && Stopwatch.GetElapsedTime(_waiting[0].ArrivedAt) > MaxWait);

    public Task<T> Add<T>(AgentRequest<T> request)
    {
        if (IsOverloaded)
        {
            request.Answer(Overload());
            return request.Task;
        }

        owner.Resident?.MarkUsed();
        _waiting.Add(request);
        StartWorking();
        return request.Task;
    }

    /// <summary>Closes windows and checkpoints, whether or not requests come.</summary>
    public void Tick()
    {
        // A request that found no agent may have ended by the next tick.
        if (!owner.IsLoaded)
        {
            owner.Resident?.WantsTick = true;
            return;
        }

        _mayCatchUp = true;
        StartWorking();
    }

    private static ServingException Overload() =>
        new(Refusal.Unavailable, "the agent has more requests than it can take. Try again.");

    private void StartWorking()
    {
        if (!_isWorking)
            Working = Work();
    }

    private async Task Work()
    {
        _isWorking = true;
        while (_waiting.Count > 0 || _mayCatchUp)
        {
            if (_waiting.Count > 0)
                await ServeNext();
            await Maintain();
        }

        _isWorking = false;
    }

    private async Task ServeNext()
    {
        if (Stopwatch.GetElapsedTime(_waiting[0].ArrivedAt) > WorkDeadline.MaxTime)
        {
            Take(1)[0].Answer(Overload());
            return;
        }

        var requests = Take(NextBatchSize());
        try
        {
            await _runner.Run(requests);
            _waiting.InsertRange(0, requests[_runner.Started..]);
        }
        catch (Exception error)
        {
            Fail(requests, error);
        }
    }

    private void Fail(List<AgentRequest> requests, Exception error)
    {
        var isAbandoned = error is AbandonedException;
        var refusal = (error as AbandonedException)?.Refusal ?? ServingException.Of(error);
        var failure = refusal ?? (Exception)new InvalidOperationException("The agent met a fault.");
        var changedNothing = refusal is { Reason: not Refusal.Unavailable } && !isAbandoned;
        if (!changedNothing)
            owner.Drop(refusal ?? error);

        if (_runner.Started == 0)
        {
            // Those that wait could not start either. But a refusal may no longer hold after an exclusive request.
            if (!changedNothing)
                requests.AddRange(Take(_waiting.Count));
            requests.ForEach(request => request.Answer(failure));
            return;
        }

        // An abandoned request is the last that was started. The others of its batch are not at fault.
        _waiting.InsertRange(0, requests[_runner.Started..]);
        for (var index = _runner.Answered; index < _runner.Started; index++)
            requests[index].Answer(isAbandoned && index < _runner.Started - 1 ? Overload() : failure);
    }

    private int NextBatchSize()
    {
        var maxCount = _waiting[0] is IExclusiveRequest ? 1 : Math.Min(_waiting.Count, MaxBatchSize);
        var items = _waiting[0].Items;
        var count = 1;
        for (; count < maxCount && _waiting[count] is IBatchedRequest; count++)
        {
            items += _waiting[count].Items;
            if (items > ServingLimits.RequestItems)
                break;
        }

        return count;
    }

    // One page of the journal at a time, so that requests get their turns in between.
    private async ValueTask Maintain()
    {
        var catchesUp = _mayCatchUp;
        _mayCatchUp = false;
        try
        {
            if (catchesUp || owner.WantsCheckpoint)
                _mayCatchUp |= await owner.Maintain(catchesUp);
        }
        catch (Exception error)
        {
            owner.Drop(error);
            _mayCatchUp = false;
        }
    }

    private List<AgentRequest> Take(int count)
    {
        var taken = _waiting[..count];
        _waiting.RemoveRange(0, count);
        return taken;
    }
}
