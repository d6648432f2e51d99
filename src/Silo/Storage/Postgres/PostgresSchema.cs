using System.Data;
using DbUp;
using DbUp.Engine.Transactions;
using DbUp.Sqlite.Helpers;
using Npgsql;
using PsOrleans.Bandits;

namespace PsOrleans.Silo;

/// <summary>Creates or upgrades the schema, in one transaction. Any number of silos may do so at once.</summary>
internal static class PostgresSchema
{
    /// <summary>All of the product's tables are in this schema, so that it can share a database.</summary>
    public const string Name = "psorleans";

    private const int MaxAttempts = 10;

    private static readonly TimeSpan LockRetryInterval = TimeSpan.FromMilliseconds(100);

    // The tables and views of version 0.1.0, in the order in which its transactions tend to lock them.
    private static readonly string[] FirstRelations =
    [
        "snapshots", "posteriors", "tenants", "agents", "journal", "experiments", "descriptions", "tallies", "table_parts",
        "orleansquery", "members", "clusters", "silos",
    ];

    /// <inheritdoc cref="PostgresConnector.WithSession"/>
    public static void Upgrade(PostgresAddress address, PostgresConnector connector)
    {
        var attempts = 0;
        while (!connector.WithSession(needsWrites: true, TryUpgrade))
            Thread.Sleep(LockRetryInterval);

        bool TryUpgrade(Session session)
        {
            try
            {
                session.InTransaction(() => Upgrade(address, session));
                return true;
            }
            catch (Exception error) when (IsDeadlock(error) && ++attempts < MaxAttempts)
            {
                return false;
            }
        }
    }

    // Running silos lock tables in orders of their own.
    private static bool IsDeadlock(Exception error) =>
        error.GetBaseException() is PostgresException { SqlState: PostgresErrorCodes.DeadlockDetected };

    private static void Upgrade(PostgresAddress address, Session session)
    {
        session.Execute("""
            SET LOCAL idle_in_transaction_session_timeout = '1min'; SET LOCAL statement_timeout = 0;
            SET LOCAL enable_seqscan = on; SET LOCAL enable_hashjoin = on
            """);
        new Field(address.Place).Require(
            session.Scalar("SHOW server_encoding") is "UTF8" or "SQL_ASCII",
            $"{address} cannot hold every name. Use a UTF8 database.");
        while (session.Scalar("SELECT pg_try_advisory_xact_lock(hashtext(@0))", Name) is false)
            Thread.Sleep(LockRetryInterval);

        // Even IF NOT EXISTS needs the right to create, which a user with a schema made for it may lack.
        if (session.Scalar("SELECT 1 FROM pg_namespace WHERE nspname = @0", Name) is null)
            session.Execute($"CREATE SCHEMA {Name}");
        if (Has(session, "migrations") && !Has(session, "journal") && session.Scalar("SELECT count(*) FROM migrations") is not 0L)
            MoveStrayTables(address, session);

        Database.Migrate(
            table => DeployChanges.To.PostgresqlDatabase(new OpenConnection(session.Connection))
                .JournalToPostgresqlTable(Name, table)
                .WithExecutionTimeout(TimeSpan.Zero),
            "postgres",
            $"{address}");
    }

    private static bool Has(Session session, string table) =>
        session.Scalar("SELECT to_regclass(@0) IS NOT NULL", $"{Name}.{table}") is true;

    // Behind a pooler that ignored its search_path, version 0.1.0 recorded its migrations here and made its tables elsewhere.
    private static void MoveStrayTables(PostgresAddress address, Session session)
    {
        var schemas = session.Query(
            "SELECT relnamespace::regnamespace::text FROM pg_class WHERE relname = ANY (@0) GROUP BY 1 HAVING count(*) = @1",
            row => row.GetString(0),
            FirstRelations,
            FirstRelations.Length);
        if (schemas is not [var stray])
        {
            throw new BadInputException(
                address.Place,
                $"{address} has a schema {Name} without its tables, and {schemas.Count} other schemas that have them. "
                + "Restore a whole backup, or drop the schema to start afresh.");
        }

        var isInUse = session.Scalar(
            $"SELECT count(*) > 0 FROM {stray}.silos WHERE status <> @0 AND alive > now() - interval '1 min'",
            (int)SiloStatus.Dead) is true;
        foreach (var relation in FirstRelations)
            session.Execute($"ALTER TABLE {stray}.{relation} SET SCHEMA {Name}");

        // Silos of that version go on working through these, until they are replaced.
        foreach (var relation in isInUse ? FirstRelations : [])
            session.Execute($"CREATE VIEW {stray}.{relation} AS SELECT * FROM {Name}.{relation}");
    }

    /// <summary>Has DbUp run each script whole, on a connection that is already in a transaction.</summary>
    private sealed class OpenConnection(IDbConnection connection)
        : DatabaseConnectionManager(_ => new SharedConnection(connection))
    {
        public override IEnumerable<string> SplitScriptIntoCommands(string scriptContents) => [scriptContents];
    }
}
