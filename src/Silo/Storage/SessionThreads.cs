using System.Data.Common;
using System.Diagnostics;
using PsOrleans.Contracts;

namespace PsOrleans.Silo;

/// <summary>
/// Threads that each hold a connection, and take waiting jobs a group at a time. They are dedicated threads because SQLite has
/// no asynchronous calls. A group succeeds or fails as a whole, and its jobs complete only when it has ended.
/// </summary>
internal sealed class SessionThreads : IDisposable
{
    private const int MaxWaitingOfTenant = 100_000;

    // A connection that was idle for this long may have been closed by a restart of the database.
    private static readonly TimeSpan MaxIdleWithoutCheck = TimeSpan.FromSeconds(1);

    private readonly JobQueue _waiting;
    private readonly Database _database;
    private readonly Action<Session, DatabaseJob[]> _run;
    private readonly Thread[] _threads;
    private bool _isClosed;

    public SessionThreads(Database database, int threads, JobQueue waiting, Action<Session, DatabaseJob[]> run)
    {
        _database = database;
        _waiting = waiting;
        _run = run;
        _threads = [.. Enumerable.Range(0, threads).Select(_ => new Thread(Work) { IsBackground = true, Name = "Database" })];
        Array.ForEach(_threads, thread => thread.UnsafeStart());
    }

    public Task<T> Run<T>(DatabaseJob<T> job)
    {
        lock (_waiting)
        {
            if (_isClosed || _waiting.CountOf(job.Tenant) >= MaxWaitingOfTenant)
                return Task.FromException<T>(new ServingException(Refusal.Unavailable, "the database is busy. Try again."));
            _waiting.Add(job);
            Monitor.Pulse(_waiting);
        }

        return job.Task;
    }

    /// <summary>Finishes the jobs that wait, and closes the connections.</summary>
    public void Dispose()
    {
        lock (_waiting)
        {
            _isClosed = true;
            Monitor.PulseAll(_waiting);
        }

        Array.ForEach(_threads, thread => thread.Join());
    }

    private static bool IsAlive(Session session)
    {
        try
        {
            return session.Scalar("SELECT 1") is not null;
        }
        catch (DbException)
        {
            return false;
        }
    }

    private DatabaseJob[] TakeGroup()
    {
        lock (_waiting)
        {
            while (_waiting.IsEmpty && !_isClosed)
                Monitor.Wait(_waiting);
            return _waiting.TakeGroup();
        }
    }

    private DatabaseJob[] TakeAll()
    {
        lock (_waiting)
            return _waiting.TakeAll();
    }

    private void Work()
    {
        Session? session = null;
        var lastUsed = 0L;
        while (TakeGroup() is { Length: > 0 } group)
        {
            try
            {
                if (session is not null && Stopwatch.GetElapsedTime(lastUsed) > MaxIdleWithoutCheck && !IsAlive(session))
                    Close();
                session ??= _database.Connect();
                _run(session, group);
                lastUsed = Stopwatch.GetTimestamp();
                Array.ForEach(group, job => job.End(null));
            }
            catch (Exception error)
            {
                // With no connection, all waiting jobs fail now. Otherwise each group would wait for its own timeout.
                var failed = session is null ? [.. group, .. TakeAll()] : group;
                Close();
                var explained = _database.Explain(error);
                Array.ForEach(failed, job => job.End(explained));
            }
        }

        Close();

        // Closing also rolls back.
        void Close()
        {
            session?.Dispose();
            session = null;
        }
    }
}
