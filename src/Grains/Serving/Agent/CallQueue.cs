using System.Diagnostics;
using Microsoft.Extensions.Logging;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>
/// Serves an agent's calls in rounds: look up their ids, carry them out, commit, answer. Calls that come meanwhile form the next
/// round, so the busier the agent, the more share a commit. It lives on the grain's scheduler, and nothing here runs in parallel.
/// </summary>
internal sealed partial class CallQueue(AgentKey key, IJournal journal, IGrainFactory grains, TimeProvider clock, ILogger log)
{
    private const int MaxWaiting = 10_000;
    private const int MaxInRound = 1000;
    private const int MaxIdsInRound = 10_000;

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(5);

    // A costly model must not keep a pool thread, or the first calls of its round, for long.
    private static readonly TimeSpan LongestRound = TimeSpan.FromMilliseconds(20);

    private readonly List<Call> _waiting = [];
    private LoadedAgent? _agent;
    private bool _isWorking;
    private bool _catchesUp;
    private bool _isCostly;

    public bool IsEmpty => _agent is null && !_isWorking;

    /// <inheritdoc cref="LoadedAgent.Storing"/>
    public Task Storing => _agent?.Storing ?? Task.CompletedTask;

    public Task<T> Add<T>(Call<T> call)
    {
        if (_waiting.Count >= MaxWaiting || (_waiting.Count > 0 && Stopwatch.GetElapsedTime(_waiting[0].Arrived) > LongestWait))
        {
            call.Answer(new ServingException(Refusal.Unavailable, "the agent has more requests than it can take. Try again."));
            return call.Task;
        }

        _waiting.Add(call);
        Wake();
        return call.Task;
    }

    /// <summary>Closes windows and checkpoints, whether or not calls come.</summary>
    public void Tick()
    {
        if (_agent is null)
            return;
        _catchesUp = true;
        Wake();
    }

    /// <summary>The agent at the present time, if it is listed. Only a call that runs alone may ask for it.</summary>
    public async ValueTask<LoadedAgent?> Agent()
    {
        if (_agent?.Storing.Exception is { } error)
            Drop(error.GetBaseException());
        _agent ??= await LoadedAgent.Load(journal, grains, key);
        _agent?.Bandit.Advance(clock.GetUtcNow().ToUnixTimeMilliseconds());
        return _agent;
    }

    /// <summary>Forgets the agent. Only a call that runs alone may do so.</summary>
    public void Drop(Exception? cause = null)
    {
        _agent = null;
        if (cause is not null && ServingException.Of(cause) is null)
            LogFault(log, cause);
    }

    [LoggerMessage(LogLevel.Error, "An agent met a fault, and starts again from its journal.")]
    private static partial void LogFault(ILogger log, Exception error);

    private void Wake()
    {
        if (!_isWorking)
            Work().Ignore();
    }

    private async Task Work()
    {
        _isWorking = true;
        while (_waiting.Count > 0 || _catchesUp)
        {
            if (_waiting.Count > 0)
                await Serve();
            await KeepUp();
        }

        _isWorking = false;
    }

    private async Task Serve()
    {
        var calls = new List<Call>();
        Exception? failure = null;
        try
        {
            if (_waiting[0].Alone is { } alone)
            {
                Take(1, calls);
                await alone();
            }
            else
            {
                await ServeRound(calls);
            }
        }
        catch (Exception error)
        {
            failure = ServingException.Of(error) ?? (Exception)new InvalidOperationException("The agent met a fault.");
            if (failure is not ServingException { Reason: not Refusal.Unavailable })
                Drop(error);
            if (calls.Count == 0)
                Take(_waiting.Count, calls);
        }

        foreach (var call in calls)
            call.Answer(failure);
    }

    private async Task ServeRound(List<Call> calls)
    {
        var agent = await Agent();
        if (agent is null || !(agent.Bandit.Exists || _waiting[0].Creates))
        {
            Take(Math.Max(1, _waiting.TakeWhile(call => call is { Alone: null, Creates: false }).Count()), calls);
            throw ServingException.NoSuch("agent", key.Name);
        }

        var (count, ids, isPatient) = (0, new HashSet<string>(), false);
        var most = agent.Bandit.Exists ? Math.Min(_waiting.Count, MaxInRound) : 1;
        for (; count < most && _waiting[count].Alone is null && ids.Count < MaxIdsInRound; count++)
        {
            ids.UnionWith(_waiting[count].Ids);
            isPatient |= _waiting[count].IsPatient;
            _isCostly |= _waiting[count].IsCostly;
        }

        var round = await agent.Begin(ids, isPatient, _waiting.Take(count).Any(call => call.IsBatch));
        var (next, done) = (_waiting[..count], 0);
        try
        {
            // A few long rounds on the pool would hold up every other tenant, and the probes that keep the silo in its cluster.
            if (_isCostly || !agent.IsPrepared)
            {
                await Task.Factory.StartNew(
                    RunCalls, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            }
            else
            {
                RunCalls();
            }
        }
        finally
        {
            Take(done, calls);
        }

        var committing = DateTime.UtcNow;
        await agent.Commit(round);
        ServingTelemetry.TraceCommit(calls, round, committing);

        void RunCalls()
        {
            var started = Stopwatch.GetTimestamp();
            while (done < count && Stopwatch.GetElapsedTime(started) < LongestRound)
                next[done++].Run(round);
            _isCostly = Stopwatch.GetElapsedTime(started) > 2 * LongestRound;
        }
    }

    // One page of the backlog at a time, so that calls get their turns in between.
    private async Task KeepUp()
    {
        try
        {
            var (catchesUp, agent) = (_catchesUp, _agent is null ? null : await Agent());
            _catchesUp = false;
            if (catchesUp && agent is not null)
                _catchesUp = await agent.CatchUp(pages: 1);
            if (agent?.WantsCheckpoint == true)
                await agent.Checkpoint();
        }
        catch (Exception error)
        {
            Drop(error);
            _catchesUp = false;
        }
    }

    private void Take(int count, List<Call> calls)
    {
        calls.AddRange(_waiting[..count]);
        _waiting.RemoveRange(0, count);
    }
}
