using PsOrleans.Grains;

namespace PsOrleans.Silo;

/// <summary>Deletes journal rows a few thousand at a time, so that requests are committed in between.</summary>
internal sealed class Purger(Database database)
{
    private const int Rows = 2000;

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(5);

    public async Task DeleteEntries(long agent, long through, bool keepsChanges)
    {
        var sql = $"""
            DELETE FROM journal WHERE agent = @0 AND kind <> @2 AND position <= (
                SELECT max(position) FROM (
                    SELECT position FROM journal WHERE agent = @0 AND position <= @1 AND kind <> @2 ORDER BY position LIMIT {Rows}
                ) AS oldest)
            """;
        while (await database.Write(session =>
            session.Execute(sql, agent, through, keepsChanges ? (int)EntryKind.Change : 0)) == Rows)
        {
        }
    }

    /// <summary>Removes what is left of deleted agents.</summary>
    public async Task Purge(IEnumerable<long> agents)
    {
        foreach (var agent in agents)
        {
            await DeleteEntries(agent, long.MaxValue, keepsChanges: false);
            await database.Write(session => session.Execute("DELETE FROM agents WHERE number = @0 AND name IS NULL", agent));
        }
    }

    /// <summary>Waits a while for that. A long purge goes on alone, and the janitor takes up one that fails.</summary>
    public Task PurgeSoon(IEnumerable<long> agents) => Task.WhenAny(Task.Run(() => Purge(agents)), Task.Delay(LongestWait));
}
