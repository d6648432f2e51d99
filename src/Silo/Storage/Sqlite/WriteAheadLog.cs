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
    // A longer log spares repeated writes of the same page, but commits wait for the disk while it is copied.
    private const int PagesPerCheckpoint = 4000;

    // Only a long reader, which keeps the log from being used again, makes it longer than this.
    private const long MaxUsualBytes = 80 << 20;

    private readonly FileInfo _file = new($"{path}-wal");
    private Task? _copying;
    private long _pages;

    /// <summary>Does what is due before the writer's next transaction.</summary>
    public void BeforeWrite(Session writer)
    {
        _pages += TakeCountOfWrittenPages(writer);
        if (_copying is null && _pages >= PagesPerCheckpoint)
            _copying = inBackground(Checkpoint);
        if (_copying is { IsCompleted: false })
            return;

        try
        {
            // SQLite starts the log again only once all of it is copied, so the writer copies what it has added since.
            if (_copying is not null && Checkpoint(writer) < PagesPerCheckpoint)
            {
                _copying = null;
                _pages = 0;
            }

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

    // SQLite never makes the file smaller. This does nothing while a reader needs the log.
    private void Shrink(Session writer)
    {
        _file.Refresh();
        if (_file.Exists && _file.Length > MaxUsualBytes)
            writer.Scalar("PRAGMA wal_checkpoint(TRUNCATE)");
    }
}
