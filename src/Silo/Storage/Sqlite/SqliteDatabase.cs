using System.Text.Json;
using DbUp;
using Microsoft.Data.Sqlite;
using PsOrleans.Bandits;
using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>A SQLite file of this product's, at its latest schema.</summary>
internal sealed class SqliteDatabase : Database
{
    // "PsOr", in the header field that SQLite keeps for telling one application's files from another's.
    private const long Signature = 0x50734F72;

    // One may be copying the write-ahead log.
    private const int ReaderThreads = 3;

    private readonly string _connectionString;

    /// <summary>Creates or upgrades the file. The caller makes sure that no other process uses it.</summary>
    /// <exception cref="BadInputException">The file is another program's, damaged, or from a later version.</exception>
    public SqliteDatabase(string path)
    {
        // Closing the last connection folds the write-ahead log back into the one file, and a pool would keep it open.
        var settings = new SqliteConnectionStringBuilder { DataSource = Path.GetFullPath(path), Pooling = false };
        _connectionString = settings.ConnectionString;
        try
        {
            using var session = Connect();
            ClaimFile(session, path);
            Migrate(
                table => DeployChanges.To.SqliteDatabase(_connectionString).JournalToSqliteTable(table).WithTransaction(),
                "sqlite",
                path);
        }
        catch (SqliteException error)
        {
            throw new BadInputException(
                path, $"this database cannot be opened. {error.Message} Move it away, or use another folder.");
        }

        Readers = StartReaders(ReaderThreads, groupSize: 1);
        var log = new WriteAheadLog(settings.DataSource, work => Read(work));
        Writer = StartWriter((session, jobs) =>
        {
            log.BeforeWrite(session);
            InTransaction(session, jobs);
        });
    }

    public override string HasSynchronousStandby => "0";

    public override string UnfinishedAfter => "a.unfinished_after";

    protected override SessionThreads Readers { get; }

    protected override SessionThreads Writer { get; }

    public static bool Append(Session session, AppendSlice slice) =>
        session.NativeStatement(connection => new JournalAppend((SqliteConnection)connection)).Run(slice);

    public override string ForEach(string query, string column) => $"{query} AND {column} IN (SELECT value FROM json_each(@1))";

    public override string ListAsTable(string name) => $"json_each(@1) {name}";

    public override string LeftJoin(string table, string alias, string index, string condition) =>
        $"LEFT JOIN {table} {alias} {Through(index)} ON {condition}";

    // Left to itself, SQLite would rather read all of an agent's rows by the primary key than use an index that lacks columns.
    public override string Through(string index) => $"INDEXED BY {index}";

    public override object List<T>(T[] values) => JsonSerializer.Serialize(values);

    public override object Compressed(string text) => CompressedText.Write(text);

    // FULL syncs the log at every commit, so that an answered request also outlasts a power cut. Random subjects
    // touch a page of their index each, so a cache of 16 MB spares many reads.
    public override Session Connect() => Session.Open(
        new SqliteConnection(_connectionString),
        "PRAGMA synchronous = FULL; PRAGMA secure_delete = ON; PRAGMA wal_autocheckpoint = 0; PRAGMA cache_size = -16000");

    public override Task<bool> Append(Append append, long tenant) => JobSize.Of(append) <= JobSize.Large
        ? Append(new AppendSlice(append, UnfinishedAfter: null), tenant)
        : AppendInSlices(append, tenant);

    protected override string Cause(Exception error) => error is SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_FULL }
        ? "the disk is full."
        : "the database could not be read or written.";

    private static void ClaimFile(Session session, string path)
    {
        var isOurs = session.Scalar("PRAGMA application_id") is Signature;
        if (!isOurs && session.Scalar("SELECT count(*) FROM sqlite_schema") is not 0L)
            throw new BadInputException(path, "this database is another program's. Move it away, or use another folder.");

        // A backup may have lost this mode.
        session.Scalar("PRAGMA journal_mode = WAL");
        if (!isOurs)
            session.Scalar($"PRAGMA application_id = {Signature}");
    }

    private Task<bool> Append(AppendSlice slice, long tenant) =>
        Write(session => Append(session, slice), tenant, JobSize.Of(slice.Append));

    private async Task<bool> AppendInSlices(Append append, long tenant)
    {
        foreach (var slice in AppendSlice.Of(append))
        {
            if (!await Append(slice, tenant).ConfigureAwait(false))
                return false;
        }

        return true;
    }
}
