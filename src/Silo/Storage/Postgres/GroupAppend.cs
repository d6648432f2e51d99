using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>
/// Fences and inserts the appends of many agents in one statement. That takes one round trip, and leaves no transaction open for
/// a frozen silo to hold.
/// </summary>
internal static class GroupAppend
{
    // The parameters before this one describe the appends. Each later one holds a column of all their entries.
    private const int FirstColumn = 6;

    private static readonly string Sql = $"""
        WITH fenced AS (
            UPDATE agents a SET position = w.through, time = w.time, retention = w.retention
            FROM unnest(@0, @1, @2, @3, @4) WITH ORDINALITY AS w (agent, after, through, time, retention, part)
            WHERE a.number = w.agent AND a.position = w.after AND a.name IS NOT NULL
            RETURNING w.part),
        inserted AS (
            INSERT INTO journal (agent, {EntryColumns.Names})
            SELECT (@0)[part], {EntryColumns.Names}
            FROM unnest(@5, {string.Join(", ", EntryColumns.All.Select((_, column) => $"@{FirstColumn + column}"))})
                AS e (part, {EntryColumns.Names})
            WHERE part = ANY (ARRAY(SELECT part FROM fenced)))
        SELECT part FROM fenced
        """;

    public static void Commit(Session session, DatabaseJob[] jobs)
    {
        var appends = Array.ConvertAll(jobs, job => ((AppendJob)job).Append);
        Entry[] entries = [.. appends.SelectMany(append => append.Entries)];
        object?[] values =
        [
            Array.ConvertAll(appends, append => append.Agent),
            Array.ConvertAll(appends, append => append.After),
            Array.ConvertAll(appends, append => append.Through),
            Array.ConvertAll(appends, append => append.Time),
            Array.ConvertAll(appends, append => append.Retention),
            appends.SelectMany((append, index) => Enumerable.Repeat(index + 1, append.Entries.Count)).ToArray(),
            .. EntryColumns.All.Select(column => column.Values(entries)),
        ];

        // The rows come before the commit, but the query ends only after it, and throws if it fails.
        foreach (var part in session.Query(Sql, row => row.GetInt32(0), values))
            ((AppendJob)jobs[part - 1]).Result = true;
    }

    /// <summary>One agent's append. <see cref="Commit"/> runs it with the others, and sets its result.</summary>
    internal sealed class AppendJob(Append append) : DatabaseJob<bool>(_ => false)
    {
        public Append Append => append;
    }
}
