using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>
/// How a snapshot lies in the table <c>snapshots</c>, with any parts in <c>snapshot_parts</c>. They are written in one
/// transaction, so they always belong together.
/// </summary>
internal static class SnapshotRows
{
    private const string Upsert = """
        INSERT INTO snapshots SELECT number, @1, @2 FROM agents WHERE number = @0 AND name IS NOT NULL
        ON CONFLICT (agent) DO UPDATE SET position = excluded.position, state = excluded.state
        WHERE snapshots.position < excluded.position
        """;

    private const string Succeed = "UPDATE snapshots SET position = @1, state = @2 WHERE agent = @0 AND position = @3";

    private const string UpsertPart =
        "INSERT INTO snapshot_parts VALUES (@0, @1, @2) ON CONFLICT (agent, part) DO UPDATE SET state = excluded.state";

    /// <inheritdoc cref="IJournal.ReadSnapshotParts"/>
    public static List<StoredPart>? ReadParts(Session session, long agent, long position)
    {
        var rows = session.Query<StoredPart?>(
            """
            SELECT p.part, p.state FROM snapshots s LEFT JOIN snapshot_parts p ON p.agent = s.agent
            WHERE s.agent = @0 AND s.position = @1
            """,
            row => row.IsDBNull(0) ? null : new StoredPart(row.GetInt32(0), PosteriorRows.PartFormat.Read(row.GetString(1))),
            agent,
            position);
        return rows.Count == 0 ? null : [.. rows.OfType<StoredPart>()];
    }

    /// <summary>Makes the write, so that the database's thread has only to run it.</summary>
    public static Func<Pipeline, Task<bool>> Save(long agent, long position, object snapshot, SnapshotParts? parts)
    {
        object?[] RowOf(StoredPart part) => [agent, part.Id, PosteriorRows.PartFormat.Write(part.Values!)];
        var rows = Array.ConvertAll(parts?.Parts ?? [], RowOf);
        return async pipeline =>
        {
            if (parts?.ChangedSince is { } earlier)
            {
                if (await pipeline.Execute(Succeed, agent, position, snapshot, earlier) == 0)
                    return false;
            }
            else
            {
                if (await pipeline.Execute(Upsert, agent, position, snapshot) == 0 || parts is null)
                    return true;
                _ = pipeline.Execute("DELETE FROM snapshot_parts WHERE agent = @0", agent);
            }

            Array.ForEach(rows, row => pipeline.Execute(UpsertPart, row));
            return true;
        };
    }
}
