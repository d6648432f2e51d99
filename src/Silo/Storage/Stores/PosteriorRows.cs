using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>
/// How a posterior lies in the table <c>posteriors</c>: in the row of its id, with each part of a joint one in the row of
/// that part's id negated. They are read in one statement and written in one transaction, so they always belong together.
/// </summary>
internal static class PosteriorRows
{
    private const string Upsert = """
        INSERT INTO posteriors SELECT number, @1, @2, @3 FROM agents WHERE number = @0 AND name IS NOT NULL
        ON CONFLICT (agent, arm) DO UPDATE SET position = excluded.position, state = excluded.state
        WHERE posteriors.position < excluded.position
        """;

    // Format 2 has the shape of format 1, and marks a posterior with parts, which the first release would misread.
    private static readonly StoredFormat<Posterior> PosteriorFormat = new(StoredConfiguration.Unchanged);

    public static StoredFormat<double[]> PartFormat { get; } = new();

    public static async Task<Posterior?> Read(Pipeline pipeline, long agent, int posteriorId)
    {
        var lowest = posteriorId == AgentConfiguration.JointPosteriorId ? int.MinValue : posteriorId;
        var rows = await pipeline.Query(
            "SELECT arm, state FROM posteriors WHERE agent = @0 AND arm BETWEEN @1 AND @2 ORDER BY arm",
            row => (Id: row.GetInt32(0), Json: row.GetString(1)),
            agent,
            lowest,
            posteriorId);
        if (rows is not [.. var parts, var main])
            return null;

        var posterior = PosteriorFormat.Read(main.Json);
        foreach (var (id, json) in parts)
            posterior.Parts![-id] = PartFormat.Read(json);
        return posterior;
    }

    /// <summary>Makes the write, so that the database's thread has only to run it.</summary>
    public static Func<Pipeline, Task<bool>> Save(long agent, int posteriorId, Posterior posterior, StoredPart[] parts)
    {
        var position = posterior.Time.Position;
        var main = PosteriorFormat.Write(posterior, posterior.HasParts ? StoredConfiguration.ExtendedFormat : 1);
        var written = parts.Where(part => part.Values is not null);
        object?[] RowOf(StoredPart part) => [agent, -part.Id, position, PartFormat.Write(part.Values!)];
        var rows = written.Select(RowOf).ToArray();
        return async pipeline =>
        {
            if (await pipeline.Execute(Upsert, agent, posteriorId, position, main) == 0)
                return false;

            Array.ForEach(rows, row => pipeline.Execute(Upsert, row));
            foreach (var removed in parts.Where(part => part.Values is null))
                _ = Delete(pipeline, agent, -removed.Id);
            return true;
        };
    }

    public static Task<int> Delete(Pipeline pipeline, long agent, int id) =>
        pipeline.Execute("DELETE FROM posteriors WHERE agent = @0 AND arm = @1", agent, id);
}
