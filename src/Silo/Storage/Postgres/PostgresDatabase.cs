using Npgsql;
using PsOrleans.Bandits;
using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>A cluster's database, at its latest schema.</summary>
internal sealed class PostgresDatabase : Database
{
    private const int ReaderThreads = 4;
    private const int MaxReadsPerTrip = 100;
    private const int ControlThreads = 2;

    private readonly PostgresConnector _connector;
    private readonly SessionThreads _appender;
    private readonly SessionThreads _largeAppender;
    private readonly SessionThreads _control;

    /// <summary>Creates or upgrades the schema. Any number of silos may do so at once.</summary>
    /// <exception cref="BadInputException">
    /// The address or the rights are wrong, or the schema is from a later version.
    /// </exception>
    /// <exception cref="IOException">The database cannot be reached.</exception>
    public PostgresDatabase(PostgresAddress address)
    {
        _connector = new PostgresConnector(address);
        PostgresSchema.Upgrade(address, _connector);
        Readers = StartReaders(ReaderThreads, MaxReadsPerTrip);

        // Silos that lock tenants in the same order cannot deadlock on them.
        Writer = StartWriter((session, jobs) => InTransaction(session, [.. jobs.OrderBy(job => job.Tenant)]));
        _appender = StartWriter(GroupAppend.Commit);
        _largeAppender = StartWriter(GroupAppend.Commit);
        _control = StartReaders(ControlThreads, groupSize: 1);
    }

    public override string HasSynchronousStandby => "(current_setting('synchronous_standby_names') <> '')::integer";

    protected override SessionThreads Readers { get; }

    protected override SessionThreads Writer { get; }

    // Each statement is a transaction, so that a frozen silo holds no lock.
    public override Task<T> Control<T>(Func<Session, T> work) => _control.Run(new DatabaseJob<T>(work));

    public override long Now(Session session) =>
        (long)session.Scalar("SELECT (extract(epoch FROM clock_timestamp()) * 1000)::bigint")!;

    // With "= ANY", a plan made while agents have few rows reads all of an agent's rows. OFFSET 0 keeps the planner from
    // flattening the subquery into such a join.
    public override string ForEach(string query, string column) =>
        $"SELECT found.* FROM unnest(@1) wanted, LATERAL ({query} AND {column} = wanted OFFSET 0) found";

    public override string ListAsTable(string name) => $"unnest(@1) {name} (value)";

    // A plain join that is planned while the table is small may filter all of an agent's rows for each row.
    public override string LeftJoin(string table, string alias, string index, string condition) =>
        $"LEFT JOIN LATERAL (SELECT * FROM {table} {alias} WHERE {condition} OFFSET 0) {alias} ON true";

    public override string Through(string index) => "";

    public override object List<T>(T[] values) => values;

    public override Session Connect() => _connector.Connect();

    // Large appends have a connection of their own, so that small ones never wait for them.
    public override Task<bool> Append(Append append, long tenant)
    {
        var job = new GroupAppend.AppendJob(append) { Tenant = tenant, Size = JobSize.Of(append) };
        return (job.Size > JobSize.Large ? _largeAppender : _appender).Run(job);
    }

    public override void Dispose()
    {
        _control.Dispose();
        _largeAppender.Dispose();
        _appender.Dispose();
        base.Dispose();
    }

    protected override string Cause(Exception error) => error switch
    {
        PostgresException { SqlState: PostgresErrorCodes.DiskFull } => "the disk is full.",
        PostgresException { IsTransient: false } => "the database could not be read or written.",
        _ => "the database does not answer.",
    };
}
