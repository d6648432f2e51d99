using DbUp;
using DbUp.Postgresql;
using Npgsql;
using PsOrleans.Bandits;
using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>A cluster's database, at its latest schema.</summary>
internal sealed class PostgresDatabase : Database
{
    private const int ReaderThreads = 4;

    // Commits are synchronous whatever the server's default, so that an answered request survives a crash. An idle transaction
    // times out, so that a frozen silo cannot keep a lock. The planner is limited to index lookups, since a plan that it makes
    // while the tables are small is still used when they are large.
    private const string Settings = """
        SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off';
        SET idle_in_transaction_session_timeout = '3s';
        SET default_transaction_isolation = 'read committed';
        SET plan_cache_mode = force_generic_plan;
        SET enable_seqscan = off; SET enable_bitmapscan = off; SET enable_hashjoin = off; SET enable_mergejoin = off;
        SET enable_material = off; SET jit = off
        """;

    private static readonly TimeSpan LockRetryInterval = TimeSpan.FromMilliseconds(100);

    private readonly SessionThreads _appender;

    /// <summary>Creates or upgrades the schema. Any number of silos may do so at once.</summary>
    /// <exception cref="BadInputException">
    /// The address or the rights are wrong, or the schema is from a later version.
    /// </exception>
    /// <exception cref="IOException">The database cannot be reached.</exception>
    public PostgresDatabase(PostgresAddress address)
    {
        Address = address;
        WithConnection(address, Migrate);
        Readers = StartReaders(ReaderThreads);
        Writer = StartWriter(InTransaction);
        _appender = StartWriter(GroupAppend.Commit);
    }

    public PostgresAddress Address { get; }

    protected override SessionThreads Readers { get; }

    protected override SessionThreads Writer { get; }

    /// <summary>Does work on a connection of its own, before there is a silo or a client, and explains what goes wrong.</summary>
    public static T WithConnection<T>(PostgresAddress address, Func<Session, T> work)
    {
        try
        {
            using var session = new Session(new NpgsqlConnection(address.ForSession));
            session.Connection.Open();
            return work(session);
        }
        catch (NpgsqlException error) when (!error.IsTransient)
        {
            throw new BadInputException(
                address.Place, $"{address} refused: {(error as PostgresException)?.MessageText ?? error.Message}.");
        }
        catch (Exception error) when (error is NpgsqlException or System.Net.Sockets.SocketException or TimeoutException)
        {
            throw new IOException($"{address} cannot be reached: {error.GetBaseException().Message.TrimEnd('.')}.");
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new BadInputException(address.Place, error.Message);
        }
    }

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

    public override Session Connect() => Session.Open(new NpgsqlConnection(Address.ForSession), Settings);

    public override Task<bool> Append(Append append) => _appender.Run(new GroupAppend.AppendJob(append));

    public override void Dispose()
    {
        _appender.Dispose();
        base.Dispose();
    }

    protected override string Cause(Exception error) => error switch
    {
        PostgresException { SqlState: PostgresErrorCodes.DiskFull } => "the disk is full.",
        PostgresException { IsTransient: false } => "the database could not be read or written.",
        _ => "the database does not answer.",
    };

    // The advisory lock is released when the session closes.
    private bool Migrate(Session session)
    {
        new Field(Address.Place).Require(
            session.Scalar("SHOW server_encoding") is "UTF8" or "SQL_ASCII",
            $"{Address} cannot hold every name. Use a UTF8 database.");
        while (session.Scalar("SELECT pg_try_advisory_lock(hashtext(@0))", PostgresAddress.Schema) is false)
            Thread.Sleep(LockRetryInterval);

        // Even IF NOT EXISTS needs the right to create, which a user with a schema made for it may lack.
        if (session.Scalar("SELECT 1 FROM pg_namespace WHERE nspname = @0", PostgresAddress.Schema) is null)
            session.Execute($"CREATE SCHEMA {PostgresAddress.Schema}");
        using var source = NpgsqlDataSource.Create($"{Address.ForSession};Max Auto Prepare=0;Command Timeout=0");
        Migrate(
            table => DeployChanges.To.PostgresqlDatabase(new PostgresqlConnectionManager(source))
                .JournalToPostgresqlTable(PostgresAddress.Schema, table),
            "postgres",
            $"{Address}");
        return true;
    }
}
