using System.Data.Common;
using DbUp;
using Microsoft.Data.Sqlite;
using PsOrleans.Bandits;

namespace PsOrleans.Silo;

/// <summary>A SQLite file of this product's, at its latest schema.</summary>
internal sealed class SqliteDatabase : DbDataSource
{
    // "PsOr", in the header field that SQLite keeps for telling one application's files from another's.
    private const long Signature = 0x50734F72;
    private const string Migrations = "sqlite/";

    /// <summary>Creates or upgrades the file. The caller makes sure that no other process uses it.</summary>
    /// <exception cref="BadInputException">The file is another program's, damaged, or from a later version.</exception>
    public SqliteDatabase(string path)
    {
        ConnectionString = new SqliteConnectionStringBuilder { DataSource = Path.GetFullPath(path) }.ConnectionString;
        try
        {
            Claim(path);
            Migrate(path);
        }
        catch (SqliteException error)
        {
            Dispose();
            throw new BadInputException(
                path,
                $"this database cannot be opened. {error.Message} Move it away, or use another folder.");
        }
    }

    public override string ConnectionString { get; }

    protected override DbConnection CreateDbConnection() => new SqliteConnection(ConnectionString);

    // Closing the last connection folds the write-ahead log back into the one file.
    protected override void Dispose(bool disposing)
    {
        using var connection = new SqliteConnection(ConnectionString);
        SqliteConnection.ClearPool(connection);
        base.Dispose(disposing);
    }

    private void Claim(string path)
    {
        using var connection = OpenConnection();
        object? Query(string sql)
        {
            using var command = connection.Command(sql);
            return command.ExecuteScalar();
        }

        if (Query("PRAGMA application_id") is Signature)
            return;
        if (Query("SELECT count(*) FROM sqlite_schema") is not 0L)
            throw new BadInputException(path, "this database is another program's. Move it away, or use another folder.");
        Query("PRAGMA journal_mode = WAL");
        Query($"PRAGMA application_id = {Signature}");
    }

    private void Migrate(string path)
    {
        var upgrader = DeployChanges.To.SqliteDatabase(ConnectionString)
            .WithScriptsEmbeddedInAssembly(typeof(SqliteDatabase).Assembly, name =>
                name.StartsWith(Migrations, StringComparison.Ordinal))
            .JournalToSqliteTable("migrations")
            .WithTransaction()
            .LogToNowhere()
            .Build();
        if (upgrader.GetExecutedButNotDiscoveredScripts().Count > 0)
        {
            throw new BadInputException(
                path,
                "a later version of PsOrleans wrote this database. Use that version, or another folder.");
        }

        if (upgrader.PerformUpgrade().Error is { } error)
            throw new IOException($"{path} could not be upgraded: {error.Message}", error);
    }
}
