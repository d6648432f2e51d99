using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace PsOrleans.Silo;

/// <summary>
/// Copies SQLite's write-ahead log back into the database. Left to itself, SQLite would do that in a commit, and every request
/// would wait for a tenth of a second or more. Only the writer's thread may call it.
/// </summary>
/// <param name="path">The database's file.</param>
/// <param name="inBackground">Runs work on another connection.</param>
internal sealed class WriteAheadLog(string path, Func<Func<Session, long>, Task> inBackground)
{
    // A long log spares repeated writes of the same page, as with many agents. But commits wait for the disk while new pages are
    // copied, so those are copied sooner.
    private const int MaxWrittenPages = 14_000;
    private const int MaxNewPages = 2000;

    // Only a long reader, which keeps the log from being used again, makes it longer than this.
    private const long MaxUsualBytes = 80 << 20;

    private readonly FileInfo _file = new($"{path}-wal");
    private Task? _copying;
    private long _writtenPages;
    private long _databasePages;
    private long _logPages;

    /// <summary>Does what is due before the writer's next transaction.</summary>
    public void BeforeWrite(Session writer)
    {
        _writtenPages += TakeCountOfWrittenPages(writer);
        var databasePages = (long)writer.Scalar("PRAGMA page_count")!;
        if (_copying is null && (_writtenPages >= MaxWrittenPages || databasePages - _databasePages >= MaxNewPages))
        {
            _copying = inBackground(Checkpoint);
            _databasePages = databasePages;
        }

        if (_copying is { IsCompleted: false })
            return;

        try
        {
            if (_copying is not null)
                FinishCopying(writer);
            Shrink(writer);
        }
        catch (SqliteException error) when (error.SqliteErrorCode == raw.SQLITE_FULL)
        {
            // The writes may still fit into the log.
        }
    }

    // Gives how many pages the log has.
    private static long Checkpoint(Session session) => session.Query("PRAGMA wal_checkpoint(PASSIVE)", row => row.GetInt64(1))[0];

    private static int TakeCountOfWrittenPages(Session writer)
    {
        const int WrittenPages = 9; // SQLITE_DBSTATUS_CACHE_WRITE
        _ = raw.sqlite3_db_status(((SqliteConnection)writer.Connection).Handle, WrittenPages, out var pages, out _, resetFlg: 1);
        return pages;
    }

    // SQLite starts the log again only once all of it is copied. So the writer copies the rest, until the log stops growing.
    private void FinishCopying(Session writer)
    {
        var earlierPages = _logPages;
        _logPages = Checkpoint(writer);
        if (_logPages > earlierPages)
            return;

        _copying = null;
        _writtenPages = _logPages;
        _logPages = 0;
    }

    // SQLite never makes the file smaller. This does nothing while a reader needs the log.
    private void Shrink(Session writer)
    {
        _file.Refresh();
        if (_file.Exists && _file.Length > MaxUsualBytes)
            writer.Scalar("PRAGMA wal_checkpoint(TRUNCATE)");
    }
}
