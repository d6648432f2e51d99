using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>
/// The queries that read entries, in one database's dialect. @0 is the agent. Where a query wants the first or last rows of an
/// index for some value, it asks for a range of one value and sorts by it. With an equality, a planner may walk the primary key
/// instead.
/// </summary>
internal sealed class JournalQueries(Database database)
{
    private const int Change = (int)EntryKind.Change;
    private const int Reward = (int)EntryKind.Reward;

    /// <summary>
    /// The agent of the tenant @0 that has the name @1, whether commits wait for a standby, and any unfinished append.
    /// </summary>
    public string Agent { get; } = $"""
        SELECT a.number, t.name, a.position, a.time, s.state, {database.HasSynchronousStandby}, {database.UnfinishedAfter}
        FROM agents a JOIN tenants t ON t.number = a.tenant LEFT JOIN snapshots s ON s.agent = a.number
        WHERE a.tenant = @0 AND a.name = @1
        """;

    /// <summary>Entries after the position @1 and through @2, up to @3 of them.</summary>
    public string Entries { get; } = $"""
        SELECT {EntryColumns.Names} FROM journal
        WHERE agent = @0 AND position > @1 AND position <= @2 ORDER BY position LIMIT @3
        """;

    /// <summary>The same for changes alone.</summary>
    public string Changes { get; } = $"""
        SELECT {EntryColumns.Names} FROM journal {database.Through("journal_changes")}
        WHERE agent = @0 AND kind >= {Change} AND kind <= {Change} AND (kind, position) > ({Change}, @1) AND position <= @2
        ORDER BY kind, position LIMIT @3
        """;

    /// <summary>The same for decisions, with their rewards, and observations.</summary>
    public string Interactions { get; } =
        $"{WithRewards(database)} AND p.position > @1 AND p.position <= @2 ORDER BY p.position LIMIT @3";

    public string InteractionsByPosition { get; } = database.ForEach(WithRewards(database), "p.position");

    public string InteractionsById { get; } =
        database.ForEach($"{WithRewards(database, database.Through("journal_ids"))} AND p.named = 1", "p.id");

    /// <summary>Those ids of the list @1 that an entry has.</summary>
    public string KnownIds { get; } =
        database.ForEach($"SELECT id FROM journal {database.Through("journal_ids")} WHERE agent = @0 AND named = 1", "id");

    /// <summary>For each subject of the list @1, the position of its latest decision, or null.</summary>
    public string LatestOfSubjects { get; } = $"""
        SELECT (
            SELECT position FROM journal {database.Through("journal_subjects")}
            WHERE agent = @0 AND subject >= wanted.value AND subject <= wanted.value
            ORDER BY subject DESC, position DESC LIMIT 1)
        FROM {database.ListAsTable("wanted")}
        """;

    private static string WithRewards(Database database, string index = "") => $"""
        SELECT {string.Join(", ", EntryColumns.All.Select(column => $"p.{column.Name}"))}, r.kind,
            CASE WHEN r.combine IS NULL THEN r.reward ELSE coalesce((
                SELECT f.reward FROM journal f {database.Through("journal_further_rewards")}
                WHERE f.agent = p.agent AND f.kind = {Reward} AND f.adds_to >= p.position AND f.adds_to <= p.position
                ORDER BY f.adds_to DESC, f.position DESC LIMIT 1), r.reward) END
        FROM journal p {index}
            {database.LeftJoin("journal", "r", "journal_rewards", "r.agent = p.agent AND r.decision = p.position")}
        WHERE p.agent = @0 AND p.kind <= {(int)EntryKind.Observation}
        """;
}
