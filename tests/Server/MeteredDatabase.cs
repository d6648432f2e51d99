using Microsoft.Data.Sqlite;
using PsOrleans.Serving;
using PsOrleans.Silo;

namespace PsOrleans.Tests;

/// <summary>
/// One more connection to a real database, which counts the work done for it: the steps of SQLite's virtual machine, or the rows
/// and pages that PostgreSQL visits. Unlike times, these are the same on every run.
/// </summary>
internal sealed class MeteredDatabase : Database
{
    private const string Visits = """
        SELECT sum(pg_stat_get_xact_tuples_returned(oid) + pg_stat_get_xact_blocks_fetched(oid))::bigint
        FROM pg_class WHERE relnamespace = current_schema()::regnamespace
        """;

    private readonly Database _real;
    private long _work;

    public MeteredDatabase(Database real)
    {
        _real = real;
        Readers = Writer = StartWriter(Meter);
    }

    public override string HasSynchronousStandby => _real.HasSynchronousStandby;

    protected override SessionThreads Readers { get; }

    protected override SessionThreads Writer { get; }

    public async Task<long> WorkOf(Func<Task> call)
    {
        _work = 0;
        await call();
        return _work;
    }

    public override string ForEach(string query, string column) => _real.ForEach(query, column);

    public override string ListAsTable(string name) => _real.ListAsTable(name);

    public override string LeftJoin(string table, string alias, string index, string condition) =>
        _real.LeftJoin(table, alias, index, condition);

    public override string Through(string index) => _real.Through(index);

    public override object List<T>(T[] values) => _real.List(values);

    public override Session Connect() => _real.Connect();

    public override Task<bool> Append(Append append, long tenant) => Write(session =>
    {
        if (_real is SqliteDatabase)
            return SqliteDatabase.Append(session, new AppendSlice(append, UnfinishedAfter: null));
        var job = new GroupAppend.AppendJob(append);
        GroupAppend.Commit(session, [job]);
        return job.Result;
    });

    protected override string Cause(Exception error) => error.Message;

    private void Meter(Session session, DatabaseJob[] jobs)
    {
        if (session.Connection is SqliteConnection sqlite)
        {
            // Any answer but 0 would interrupt the statement.
            SQLitePCL.raw.sqlite3_progress_handler(sqlite.Handle, 1, _ => ++_work > 0 ? 0 : 1, null);
            InTransaction(session, jobs);
            return;
        }

        InTransaction(session, [
            new DatabaseJob<long>(_ => _work -= (long)session.Scalar(Visits)!),
            .. jobs,
            new DatabaseJob<long>(_ => _work += (long)session.Scalar(Visits)!)]);
    }
}
