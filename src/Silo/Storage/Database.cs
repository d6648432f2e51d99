using System.Data.Common;
using System.Diagnostics;
using DbUp.Builder;
using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>
/// What differs between SQLite and PostgreSQL. The stores write all other SQL once, for both. Writes from every grain on the silo
/// are committed in groups, and each task ends after its commit. A job names the tenant in whose turn it runs, and a large write
/// its <see cref="JobSize"/>.
/// </summary>
internal abstract class Database : IDisposable
{
    private const int MaxJobsPerCommit = 1000;

    private static readonly TimeSpan MinTimeBetweenReports = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan WriteFailureMemory = TimeSpan.FromSeconds(3);

    private long _lastFailure;
    private long _lastWriteFailure;

    /// <summary>Told of the database's errors, at most once a second. Callers learn only that it failed.</summary>
    public Action<string>? Failed { get; set; }

    /// <summary>Whether a write has failed in the last few seconds, as on a full disk, where reads still work.</summary>
    public bool WritesFail => _lastWriteFailure != 0 && Stopwatch.GetElapsedTime(_lastWriteFailure) < WriteFailureMemory;

    /// <summary>An expression that is 1 if commits wait for a standby, and 0 if not.</summary>
    public abstract string HasSynchronousStandby { get; }

    /// <summary>For the agent <c>a</c>, the position after which an unfinished append began, or NULL.</summary>
    public virtual string UnfinishedAfter => "NULL";

    protected abstract SessionThreads Readers { get; }

    protected abstract SessionThreads Writer { get; }

    /// <summary>
    /// Narrows a query to the rows whose column holds a value of <see cref="List"/>, which is the parameter @1. It makes one
    /// search for each value.
    /// </summary>
    public abstract string ForEach(string query, string column);

    /// <summary>The parameter @1, which is a <see cref="List"/>, as a table of this name with the column <c>value</c>.</summary>
    public abstract string ListAsTable(string name);

    /// <summary>A left join that searches a table by an index, once for each row. The condition uses the alias.</summary>
    public abstract string LeftJoin(string table, string alias, string index, string condition);

    /// <summary>The hint to put after a table's name, so that it is searched by this index.</summary>
    public abstract string Through(string index);

    /// <summary>Several values as one parameter, for <see cref="ForEach"/>.</summary>
    public abstract object List<T>(T[] values);

    /// <summary>Long text as it is stored, for <see cref="CompressedText.Read"/>. PostgreSQL compresses it by itself.</summary>
    public virtual object Compressed(string text) => text;

    public abstract Session Connect();

    public Task<T> Read<T>(Func<Session, T> read, long tenant = 0) => Readers.Run(new DatabaseJob<T>(read) { Tenant = tenant });

    /// <summary>Runs in a transaction shared with other writes. It must not throw, since they would all fail with it.</summary>
    public Task<T> Write<T>(Func<Session, T> write, long tenant = 0, int size = 1) =>
        Writer.Run(new DatabaseJob<T>(write) { Tenant = tenant, Size = size });

    /// <summary>A short read that many agents make at once, and so shares its round trips. See <see cref="Pipeline"/>.</summary>
    public Task<T> ReadPipelined<T>(Func<Pipeline, Task<T>> read, long tenant = 0) =>
        Readers.Run(new PipelinedJob<T>(read, isWrite: false) { Tenant = tenant });

    /// <summary>The same for a write.</summary>
    public Task<T> WritePipelined<T>(Func<Pipeline, Task<T>> write, long tenant = 0, int size = 1) =>
        Writer.Run(new PipelinedJob<T>(write, isWrite: true) { Tenant = tenant, Size = size });

    /// <summary>Runs the silo's own work, which may write. In a cluster it never waits behind a tenant's.</summary>
    public virtual Task<T> Control<T>(Func<Session, T> work) => Write(work);

    /// <summary>The time where the database runs, in Unix milliseconds.</summary>
    public virtual long Now(Session session) => DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();

    /// <inheritdoc cref="IJournal.Append"/>
    public abstract Task<bool> Append(Append append, long tenant);

    /// <summary>What a caller is told of an error.</summary>
    public Exception Explain(Exception error)
    {
        if (error is not (DbException or IOException or TimeoutException or System.Net.Sockets.SocketException))
            return error;
        if (Stopwatch.GetElapsedTime(_lastFailure) > MinTimeBetweenReports)
        {
            _lastFailure = Stopwatch.GetTimestamp();
            Failed?.Invoke(error.Message);
        }

        return new ServingException(Refusal.Unavailable, $"{Cause(error)} Try again.");
    }

    public virtual void Dispose()
    {
        Writer.Dispose();
        Readers.Dispose();
    }

    /// <summary>
    /// Runs the numbered scripts that the database lacks. A version refuses a database with a migration
    /// that it does not know. An addition is a script that earlier versions can work beside, so it is recorded apart.
    /// </summary>
    /// <param name="recordedIn">Starts an upgrade, in a transaction, that is recorded in the table of this name.</param>
    /// <param name="dialect">What the names of this database's scripts start with.</param>
    /// <param name="place">Names the database in errors.</param>
    /// <exception cref="BadInputException">It has had migrations that this version does not know.</exception>
    public static void Migrate(Func<string, UpgradeEngineBuilder> recordedIn, string dialect, string place)
    {
        var migrations = Upgrader("migrations", $"{dialect}/");
        if (migrations.GetExecutedButNotDiscoveredScripts().Count > 0)
            throw new BadInputException(place, "a later version of PsOrleans wrote this database. Use that version.");

        foreach (var upgrader in new[] { migrations, Upgrader("additions", $"{dialect}-additions/") })
        {
            if (upgrader.PerformUpgrade().Error is { } error)
                throw new IOException($"{place} could not be upgraded: {error.Message}", error);
        }

        DbUp.Engine.UpgradeEngine Upgrader(string table, string prefix) => recordedIn(table)
            .WithScriptsEmbeddedInAssembly(typeof(Database).Assembly, name => name.StartsWith(prefix, StringComparison.Ordinal))
            .WithVariablesDisabled()
            .LogToNowhere()
            .Build();
    }

    protected static void InTransaction(Session session, DatabaseJob[] jobs) =>
        session.InTransaction(() => RunAll(session, jobs));

    /// <param name="threads">How many read at once.</param>
    /// <param name="groupSize">How many pipelined reads each takes at a time. Any other may be long, and is taken alone.</param>
    protected SessionThreads StartReaders(int threads, int groupSize) =>
        new(this, threads, new JobQueue(groupSize, mayShare: job => job is IPipelinedJob), RunAll);

    /// <summary>A thread that commits all waiting jobs together.</summary>
    protected SessionThreads StartWriter(Action<Session, DatabaseJob[]> commit)
    {
        return new SessionThreads(this, threads: 1, new JobQueue(MaxJobsPerCommit, mayShare: _ => true), CommitAndRecordFailure);

        void CommitAndRecordFailure(Session session, DatabaseJob[] jobs)
        {
            try
            {
                commit(session, jobs);
            }
            catch
            {
                _lastWriteFailure = Stopwatch.GetTimestamp();
                throw;
            }
        }
    }

    /// <summary>The cause of an error, in words that any caller may see.</summary>
    protected abstract string Cause(Exception error);

    // Neighbours that are pipelined run together. Any other job starts when those before it have ended.
    private static void RunAll(Session session, DatabaseJob[] jobs)
    {
        var pipeline = new Pipeline(session);
        foreach (var job in jobs)
        {
            if (job is IPipelinedJob pipelined)
            {
                pipelined.Start(pipeline);
            }
            else
            {
                pipeline.Drain();
                job.Run(session);
            }
        }

        pipeline.Drain();
        foreach (var job in jobs.Where(job => job is IPipelinedJob))
            job.Run(session);
    }
}
