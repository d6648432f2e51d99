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
    private const int MaxIdsInBatch = 10_000;

    private static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(5);

    // A costly model must not keep a pool thread, or the first requests of its batch, for long.
    private static readonly TimeSpan MaxBatchTime = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan CostlyBatchTime = 2 * MaxBatchTime;

    private readonly List<AgentRequest> _waiting = [];
    private bool _isWorking;
    private bool _mayCatchUp;
    private bool _lastBatchWasCostly;

    /// <summary>Whether it holds no agent and has nothing to do.</summary>
    public bool IsUnused => !owner.IsLoaded && !_isWorking;

    private bool IsOverloaded =>
        _waiting.Count >= MaxWaiting || (_waiting.Count > 0 && Stopwatch.GetElapsedTime(_waiting[0].ArrivedAt) > MaxWait);

    public Task<T> Add<T>(AgentRequest<T> request)
    {
        if (IsOverloaded)
        {
            request.Answer(new ServingException(Refusal.Unavailable, "the agent has more requests than it can take. Try again."));
            return request.Task;
        }

        _waiting.Add(request);
        StartWorking();
        return request.Task;
    }

    /// <summary>Closes windows and checkpoints, whether or not requests come.</summary>
    public void Tick()
    {
        if (!owner.IsLoaded)
            return;
        _mayCatchUp = true;
        StartWorking();
    }

    private void StartWorking()
    {
        if (!_isWorking)
            _ = Work();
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
        List<AgentRequest> taken = [];
        Exception? failure = null;
        try
        {
            if (_waiting[0] is IExclusiveRequest exclusive)
            {
                Take(1, taken);
                await exclusive.Run(owner);
            }
            else
            {
                await ServeBatch(taken);
            }
        }
        catch (Exception error)
        {
            var refusal = ServingException.Of(error);
            failure = refusal ?? (Exception)new InvalidOperationException("The agent met a fault.");
            var changedNothing = refusal is { Reason: not Refusal.Unavailable };
            if (!changedNothing)
                owner.Drop(error);

            // The batch could not even start. A refusal, as of an unknown agent, may not hold after an exclusive request.
            if (taken.Count == 0)
                Take(changedNothing ? _waiting.TakeWhile(request => request is IBatchedRequest).Count() : _waiting.Count, taken);
        }

        foreach (var request in taken)
            request.Answer(failure);
    }

    private async Task ServeBatch(List<AgentRequest> taken)
    {
        var session = await owner.Get();
        var candidates = NextBatch();
        var batch = await session.BeginBatch(candidates);
        var isCostly = _lastBatchWasCostly || !session.IsPrepared || candidates.Exists(request => request.IsCostly);
        var started = 0;
        try
        {
            var elapsed = isCostly ? await DedicatedThread.Run(RunWhileThereIsTime) : RunWhileThereIsTime();
            _lastBatchWasCostly = elapsed > CostlyBatchTime;
        }
        finally
        {
            Take(started, taken);
        }

        var commitStart = DateTime.UtcNow;
        await session.Commit(batch);
        ServingTelemetry.TraceCommit(taken, batch, commitStart);

        TimeSpan RunWhileThereIsTime()
        {
            var start = Stopwatch.GetTimestamp();
            do
            {
                var request = (IBatchedRequest)candidates[started];
                started++;
                request.Run(batch);
            }
            while (started < candidates.Count && Stopwatch.GetElapsedTime(start) < MaxBatchTime);
            return Stopwatch.GetElapsedTime(start);
        }
    }

    private List<AgentRequest> NextBatch()
    {
        var maxCount = Math.Min(_waiting.Count, MaxBatchSize);
        var count = 0;
        for (var ids = 0; count < maxCount && ids < MaxIdsInBatch && _waiting[count] is IBatchedRequest; count++)
            ids += _waiting[count].Lookup.Count;
        return _waiting[..count];
    }

    // One page of the journal at a time, so that requests get their turns in between.
    private async Task Maintain()
    {
        var catchesUp = _mayCatchUp;
        _mayCatchUp = false;
        try
        {
            if (!owner.IsLoaded || await owner.Find() is not { } session)
                return;
            if (catchesUp)
                _mayCatchUp = await session.CatchUp();
            if (session.WantsCheckpoint)
                await session.Checkpoint();
        }
        catch (Exception error)
        {
            owner.Drop(error);
            _mayCatchUp = false;
        }
    }

    private void Take(int count, List<AgentRequest> taken)
    {
        taken.AddRange(_waiting[..count]);
        _waiting.RemoveRange(0, count);
    }
}
