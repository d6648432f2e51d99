using System.Data.Common;
using System.Diagnostics;
using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>Deletes journal rows a thousand at a time, so that requests are committed in between.</summary>
internal sealed class Purger(Database database)
{
    private const int RowsPerDelete = 1000;
    private const string Delete = "DELETE FROM journal WHERE agent = @0 AND position BETWEEN @1 AND @2 AND kind <> @3";
    private const string Next =
        "SELECT position, time FROM journal WHERE agent = @0 AND position > @1 AND kind <> @2 ORDER BY position LIMIT 1";

    private static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(5);

    /// <summary>Deletes the entries after one position, up to and including another.</summary>
    /// <returns>The time of the first later entry that a further call could delete, or null if there is none.</returns>
    public async Task<long?> DeleteEntries(long agent, long after, long through, bool keepsChanges)
    {
        var keptKind = keepsChanges ? (int)EntryKind.Change : 0;
        var pause = TimeSpan.Zero;
        while (await database.ReadPipelined(pipeline => pipeline.Query(Next, Row, agent, after, keptKind)) is [var (first, time)])
        {
            if (first > through)
                return time;

            // Rows with random ids are slow to delete. A pause as long as the last delete leaves requests half of the time.
            await Task.Delay(pause);
            after = Math.Min(through, first + RowsPerDelete - 1);
            var started = Stopwatch.GetTimestamp();
            await database.WritePipelined(
                pipeline => pipeline.Execute(Delete, agent, first, after, keptKind), size: JobSize.Large);
            pause = Stopwatch.GetElapsedTime(started);
        }

        return null;

        static (long, long) Row(DbDataReader row) => (row.GetInt64(0), row.GetInt64(1));
    }

    /// <summary>Removes what is left of deleted agents.</summary>
    public async Task Purge(IEnumerable<long> agents)
    {
        foreach (var agent in agents)
        {
            await DeleteEntries(agent, 0, long.MaxValue, keepsChanges: false);
            await database.Write(session => session.Execute("DELETE FROM agents WHERE number = @0 AND name IS NULL", agent));
        }
    }

    /// <summary>Starts a purge, and waits for it a while. <see cref="StorageCleanup"/> repeats one that fails.</summary>
    public Task PurgeSoon(IEnumerable<long> agents) => Task.WhenAny(Task.Run(() => Purge(agents)), Task.Delay(MaxWait));
}
