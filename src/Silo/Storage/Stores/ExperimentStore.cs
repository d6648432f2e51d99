using System.Data.Common;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Grains;

namespace PsOrleans.Silo;

// Large values are encoded and decoded outside the database's threads, which serving shares.
internal sealed class ExperimentStore(Database database) : IExperimentStore
{
    private const string StatusColumns = "id, name, created, state, status";
    private const int Running = (int)RunState.Running;

    public async Task<bool> HasTable(string hash) => await ReadArms(hash) is not null;

    public Task AddTable(TableChunk part)
    {
        var arms = part.Arms is null ? null : JsonSerializer.Serialize(part.Arms);
        var rewards = MemoryMarshal.AsBytes(part.Rewards.AsSpan()).ToArray();
        return database.Write(session =>
            session.Execute(
                "INSERT INTO table_parts VALUES (@0, @1, @2, @3) ON CONFLICT DO NOTHING", part.Hash, part.Index, arms, rewards));
    }

    public async Task<RewardTable?> ReadTable(string hash)
    {
        if (await ReadArms(hash) is not { } arms)
            return null;
        var contextsHash = TableChunk.ContextsHash(hash);
        var contexts = await HasTable(contextsHash) ? ContextTable.Unpack(await ReadValues(contextsHash)) : null;
        return new RewardTable(JsonSerializer.Deserialize<string[]>(arms)!, await ReadValues(hash), contexts);
    }

    public Task Add(string run, string name, string description) => database.Write(session => session.Execute(
        """
        INSERT INTO experiments (id, name, created) VALUES (@0, @1, @2) ON CONFLICT DO NOTHING;
        INSERT INTO descriptions VALUES (@0, @3) ON CONFLICT DO NOTHING
        """,
        run,
        name,
        DateTimeOffset.UtcNow.ToUnixTimeMilliseconds(),
        description));

    public Task<string?> ReadDescription(string run) =>
        database.Read(session => session.Scalar("SELECT description FROM descriptions WHERE experiment = @0", run) as string);

    public async Task Delete(string run)
    {
        const string DeleteRun = """
            DELETE FROM tallies WHERE experiment = @0;
            DELETE FROM descriptions WHERE experiment = @0;
            DELETE FROM experiments WHERE id = @0
            """;
        const string DeleteUnusedTable = """
            DELETE FROM table_parts WHERE hash IN (@0, @1) AND NOT EXISTS (SELECT 1 FROM descriptions WHERE description LIKE @2)
            """;
        List<string> tables = await ReadDescription(run) is { } json ? [.. RunDescription.Tables(JsonNode.Parse(json)!)] : [];
        await database.Write(session =>
        {
            session.Execute(DeleteRun, run);
            return tables.Sum(hash => session.Execute(DeleteUnusedTable, hash, TableChunk.ContextsHash(hash), $"%{hash}%"));
        });
    }

    public Task<List<RunStatus>> List(string idOrName, int limit) => database.Read(session => session.Query(
        $"""
        SELECT {StatusColumns} FROM experiments WHERE state IS NOT NULL AND (substr(id, 1, length(@0)) = lower(@0) OR name = @0)
        ORDER BY created DESC LIMIT @1
        """,
        ReadStatus,
        idOrName,
        limit));

    public Task<List<string>> ListRunning() =>
        database.Read(session => session.Query($"SELECT id FROM experiments WHERE state = {Running}", row => row.GetString(0)));

    public Task<RunStatus?> Read(string run) => database.Read(session => session.Query(
        $"SELECT {StatusColumns} FROM experiments WHERE id = @0 AND state IS NOT NULL", ReadStatus, run).SingleOrDefault());

    public async Task<RegretCurve[]> ReadRegret(string run) =>
        await database.Read(session => session.Scalar("SELECT regret FROM experiments WHERE id = @0", run)) is string regret
            ? StoredCurve.Read(regret)
            : [];

    public Task CancelAll() => database.Write(session =>
        session.Execute($"UPDATE experiments SET state = {(int)RunState.Cancelled} WHERE state = {Running}"));

    public async Task<RunOwnership?> TakeOwnership(string run, RunStart? start)
    {
        var claimed = await database.Write(session => session.Query(
            $"""
            UPDATE experiments SET attempt = attempt + 1, state = {Running}, trace = CASE WHEN @1 THEN @2 ELSE trace END
            WHERE id = @0 AND (@1 OR state = {Running}) RETURNING attempt, trace
            """,
            row => (row.GetInt64(0), row[1] as string),
            run,
            start is not null,
            start?.TraceParent));
        return claimed is [var (attempt, trace)] ? new RunOwnership(attempt, trace, (await Read(run))!) : null;
    }

    public Task<bool> Save(long attempt, RunStatus status, IReadOnlyList<StoredWork> work)
    {
        const string Fence =
            "UPDATE experiments SET state = @2, status = @3, regret = coalesce(@4, regret) WHERE id = @0 AND attempt = @1";
        const string DeleteCovered =
            "DELETE FROM tallies WHERE experiment = @0 AND environment = @1 AND first_shard >= @2 AND first_shard < @2 + @3";
        var json = StoredStatus.Write(status);
        var regret = status.Regret is [] ? null : StoredCurve.Write(status.Regret);
        var rows = work.Select(each =>
            new object[] { status.Id, each.Environment, each.FirstShard, each.Shards, StoredTally.Write(each.Tally) }).ToList();
        return database.WritePipelined(async pipeline =>
        {
            var isLatestAttempt = await pipeline.Execute(Fence, status.Id, attempt, (int)status.State, json, regret) > 0;
            foreach (var row in isLatestAttempt ? rows : [])
            {
                _ = pipeline.Execute(DeleteCovered, row[..^1]);
                _ = pipeline.Execute("INSERT INTO tallies VALUES (@0, @1, @2, @3, @4)", row);
            }

            return isLatestAttempt;
        });
    }

    public async Task<List<StoredWork>> ReadWork(string run)
    {
        var rows = await database.Read(session => session.Query(
            "SELECT environment, first_shard, shards, tally FROM tallies WHERE experiment = @0",
            row => (Environment: row.GetInt32(0), First: row.GetInt32(1), Shards: row.GetInt32(2), Tally: row.GetString(3)),
            run));
        return rows.ConvertAll(row => new StoredWork(row.Environment, row.First, row.Shards, StoredTally.Read(row.Tally)));
    }

    public async Task<Tally[]> ReadTallies(string run, int environment)
    {
        const string Next = "SELECT tally FROM tallies WHERE experiment = @0 AND environment >= @1 ORDER BY environment LIMIT @2";
        var page = await database.Read(session => PagedRead.Of<string>(
            int.MaxValue,
            tally => tally.Length,
            (read, more) => session.Query(Next, row => row.GetString(0), run, environment + read.Count, more)));
        return [.. page.Select(StoredTally.Read)];
    }

    private static RunStatus ReadStatus(DbDataReader row)
    {
        var stored = row[4] is string json ? StoredStatus.Read(json) : StoredStatus.NotStarted;
        return new RunStatus
        {
            Id = row.GetString(0),
            Name = row.GetString(1),
            Submitted = DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(2)),
            State = (RunState)row.GetInt32(3),
            Progress = stored.Progress.ToProgress(),
            Coordinator = stored.Coordinator,
            Error = stored.Error,
            Restarts = stored.Restarts,
        };
    }

    private async Task<double[]> ReadValues(string hash)
    {
        var bytes = await database.Read(session =>
            session.Scalar("SELECT sum(length(rewards)) FROM table_parts WHERE hash = @0", hash));
        var values = new double[(long)bytes! / sizeof(double)];
        var bytesFilled = 0;
        for (var part = 0; bytesFilled < Buffer.ByteLength(values); part++)
        {
            var read = await database.Read(session =>
                (byte[])session.Scalar("SELECT rewards FROM table_parts WHERE hash = @0 AND part = @1", hash, part)!);
            Buffer.BlockCopy(read, 0, values, bytesFilled, read.Length);
            bytesFilled += read.Length;
        }

        return values;
    }

    // Only the last part of a table holds its arms, so a table that has them is complete.
    private Task<string?> ReadArms(string hash) => database.Read(session =>
        session.Scalar("SELECT arms FROM table_parts WHERE hash = @0 ORDER BY part DESC LIMIT 1", hash) as string);
}
