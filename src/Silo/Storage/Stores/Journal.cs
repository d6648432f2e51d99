using System.Data.Common;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Silo;

internal sealed class Journal(Database database, Purger purger) : IJournal
{
    private readonly JournalQueries _queries = new(database);
    private long _tenant;

    public IJournal ForTenant(long tenant)
    {
        var copy = (Journal)MemberwiseClone();
        copy._tenant = tenant;
        return copy;
    }

    public async Task<StoredAgent?> Open(AgentKey key)
    {
        var found = await ReadPipelined(pipeline => pipeline.Query(_queries.Agent, AgentRow.Read, key.Tenant, key.Name));
        if (found is not [var (agent, hasStandby, isUnfinished)])
            return null;

        if (isUnfinished)
        {
            await database.Write(session => UndoUnfinished(session, agent.Number), _tenant, JobSize.Alone);
            return await Open(key);
        }

        // A commit that gave up waiting for the standby can be read all the same, and a retry would be answered from it.
        // A later commit succeeds only once the standby has both.
        if (hasStandby)
            await WritePipelined(pipeline => pipeline.Execute("UPDATE agents SET time = time WHERE number = @0", agent.Number));
        return agent;
    }

    public Task<bool> Append(Append append) => database.Append(append, _tenant);

    public Task<List<Entry>> Read(long agent, long after, long through, int limit) =>
        ReadPage(_queries.Entries, agent, after, through, limit);

    public Task<List<Entry>> ReadInteractions(long agent, long after, long through, int limit) =>
        ReadPage(_queries.Interactions, agent, after, through, limit);

    public Task<List<Entry>> ReadChanges(long agent, long after, long through, int limit) =>
        ReadPage(_queries.Changes, agent, after, through, limit);

    public Task<List<Entry>> Find(long agent, IReadOnlyCollection<string> ids, bool hasBatches) =>
        ReadPipelined(async pipeline =>
        {
            var missing = ids.ToHashSet();
            var positions = ids.Select(DecisionId.PositionOf).Where(position => position > 0).ToArray();
            var found = await InteractionsAt(pipeline, agent, positions);

            // A UUID that the caller chose can be read as a position too, so the entry there must have the id that was asked for.
            found.RemoveAll(entry => entry.Kind != EntryKind.Decision || !missing.Remove(entry.Id!));
            var callerIds = (hasBatches ? ids : missing).ToArray();
            if (callerIds.Length > 0)
            {
                var list = database.List(callerIds);
                found.AddRange(await pipeline.Query(_queries.InteractionsById, EntryColumns.Read, agent, list));
            }

            return found.DistinctBy(entry => entry.Position).ToList();
        });

    public Task<List<Entry>> FindLatest(long agent, IReadOnlyCollection<string> subjects) =>
        ReadPipelined(async pipeline =>
        {
            var positions = await pipeline.Query(
                _queries.LatestOfSubjects, row => row[0] as long?, agent, database.List(subjects.ToArray()));
            return await InteractionsAt(pipeline, agent, [.. positions.OfType<long>()]);
        });

    public Task<List<string>> FindIds(long agent, IReadOnlyCollection<string> ids) => ReadPipelined(pipeline =>
        pipeline.Query(_queries.KnownIds, row => row.GetString(0), agent, database.List(ids.ToArray())));

    // Times never go back within a journal, so bisection needs no index.
    public Task<long> PositionBefore(long agent, long time, long end) => Read(session =>
    {
        const string Next = "SELECT time FROM journal WHERE agent = @0 AND position >= @1 ORDER BY position LIMIT 1";
        var low = 0L;
        while (low < end)
        {
            var middle = end - ((end - low) / 2);
            if (session.Scalar(Next, agent, middle) as long? < time)
                low = middle;
            else
                end = middle - 1;
        }

        return low;
    });

    public Task<bool> SaveSnapshot(long agent, long position, string snapshot, SnapshotParts? parts = null) =>
        WritePipelined(
            SnapshotRows.Save(agent, position, database.Compressed(snapshot), parts),
            JobSize.OfBytes(snapshot.Length) + JobSize.Of(parts?.Parts ?? []));

    public Task<List<StoredPart>?> ReadSnapshotParts(long agent, long position) =>
        Read(session => SnapshotRows.ReadParts(session, agent, position));

    public async Task<(long Through, long? Oldest)> Prune(long agent, long after, long through, long before)
    {
        through = Math.Max(after, await PositionBefore(agent, before, through));
        return (through, await purger.DeleteEntries(agent, after, through, keepsChanges: true));
    }

    public Task<Posterior?> ReadPosterior(long agent, int posteriorId) =>
        ReadPipelined(pipeline => PosteriorRows.Read(pipeline, agent, posteriorId));

    public Task SavePosterior(long agent, int posteriorId, Posterior posterior, StoredPart[] parts) =>
        WritePipelined(
            PosteriorRows.Save(agent, posteriorId, posterior, parts),
            JobSize.OfBytes(sizeof(double) * posterior.State.Length) + JobSize.Of(parts));

    public Task DeletePosterior(long agent, int posteriorId) =>
        WritePipelined(pipeline => PosteriorRows.Delete(pipeline, agent, posteriorId));

    public async Task Delete(long agent)
    {
        // The first update changes nothing. It locks the tenant before the agent, as every other write of both does.
        await WritePipelined(pipeline =>
        {
            _ = pipeline.Execute(
                "UPDATE tenants SET most_agents = most_agents WHERE number = (SELECT tenant FROM agents WHERE number = @0)",
                agent);
            return pipeline.Execute("UPDATE agents SET name = NULL, retention = NULL WHERE number = @0", agent);
        });
        await purger.PurgeSoon([agent]);
    }

    // Moving the position on fences a writer that is still at work on the append.
    private static int UndoUnfinished(Session session, long agent)
    {
        session.Execute(
            "DELETE FROM journal WHERE agent = @0 AND position > (SELECT unfinished_after FROM agents WHERE number = @0)", agent);
        return session.Execute(
            """
            UPDATE agents SET position = position + 1, unfinished_after = NULL
            WHERE number = @0 AND unfinished_after IS NOT NULL
            """,
            agent);
    }

    private Task<T> Read<T>(Func<Session, T> read) => database.Read(read, _tenant);

    private Task<T> ReadPipelined<T>(Func<Pipeline, Task<T>> read) => database.ReadPipelined(read, _tenant);

    private Task<T> WritePipelined<T>(Func<Pipeline, Task<T>> write, int size = 1) =>
        database.WritePipelined(write, _tenant, size);

    private Task<List<Entry>> InteractionsAt(Pipeline pipeline, long agent, long[] positions) => positions.Length == 0
        ? Task.FromResult<List<Entry>>([])
        : pipeline.Query(_queries.InteractionsByPosition, EntryColumns.Read, agent, database.List(positions));

    private Task<List<Entry>> ReadPage(string sql, long agent, long after, long through, int limit) => Read(session =>
        PagedRead.Of<Entry>(
            limit,
            entry => entry.Detail?.Length ?? 0,
            (read, more) =>
                session.Query(sql, EntryColumns.Read, agent, read is [.., var last] ? last.Position : after, through, more)));

    private sealed record AgentRow(StoredAgent Agent, bool HasStandby, bool IsUnfinished)
    {
        public static AgentRow Read(DbDataReader row) => new(
            new StoredAgent(row.GetInt64(0), row[1] as string, row.GetInt64(2), row.GetInt64(3), CompressedText.Read(row[4])),
            HasStandby: row.GetInt32(5) == 1,
            IsUnfinished: !row.IsDBNull(6));
    }
}
