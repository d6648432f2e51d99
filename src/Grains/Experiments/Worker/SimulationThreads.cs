using System.Diagnostics;

namespace PsOrleans.Grains;

/// <summary>
/// The threads on which a silo simulates. They are its own because long loops on the thread pool starve Orleans, which then
/// misses calls and probes. Each run has threads of its own, and only <see cref="Count"/> of them all work at once. They take
/// turns by time, so that a run of long shards gets no more than a run of short ones.
/// </summary>
internal sealed class SimulationThreads(int count)
{
    private static readonly TimeSpan Turn = TimeSpan.FromMilliseconds(50);

    private readonly Lock _lock = new();
    private readonly Dictionary<string, Team> _teams = [];
    private readonly Queue<TaskCompletionSource> _waiting = [];
    private int _working;

    public int Count => count;

    /// <summary>
    /// Does a run's jobs in the order they come. A job must often call the action it is given, which may block.
    /// </summary>
    public Task<T> Run<T>(string run, Func<Action, T> job)
    {
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_lock)
        {
            var team = _teams[run] = _teams.GetValueOrDefault(run) ?? new Team();
            team.Jobs.Enqueue(giveWay =>
            {
                try
                {
                    result.SetResult(job(giveWay));
                }
                catch (Exception error)
                {
                    result.SetException(error);
                }
            });
            if (team.Threads < count)
            {
                team.Threads++;
                new Thread(() => Work(run, team)) { IsBackground = true, Name = "Simulation" }.UnsafeStart();
            }
        }

        return result.Task;
    }

    private void Work(string run, Team team)
    {
        var began = AwaitTurn();
        while (Next(run, team) is { } job)
        {
            GiveWay();
            job(GiveWay);
        }

        EndTurn();

        void GiveWay()
        {
            if (Stopwatch.GetElapsedTime(began) < Turn)
                return;
            EndTurn();
            began = AwaitTurn();
        }
    }

    private Action<Action>? Next(string run, Team team)
    {
        lock (_lock)
        {
            if (!team.Jobs.TryDequeue(out var job) && --team.Threads == 0)
                _teams.Remove(run);
            return job;
        }
    }

    private long AwaitTurn()
    {
        TaskCompletionSource? turn = null;
        lock (_lock)
        {
            if (_working < count)
                _working++;
            else
                _waiting.Enqueue(turn = new TaskCompletionSource());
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

    private sealed class Team
    {
        public Queue<Action<Action>> Jobs { get; } = [];

        public int Threads { get; set; }
    }
}
