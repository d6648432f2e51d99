using System.Data;
using System.Data.Common;
using System.Net;
using PsOrleans.Contracts;

namespace PsOrleans.Silo;

/// <summary>
/// Orleans' list of silos, in the tables that its ADO.NET provider uses on silos of version 0.1.0. That provider needs a
/// session's search path, which a pooler does not keep, and stores each machine's own time. Here times are stored by the
/// database's clock. Orleans compares them with the machine's clock, so they are converted to it, keeping their ages.
/// </summary>
internal sealed class MembershipTable(PostgresDatabase database) : IMembershipTable
{
    /// <summary>The condition that a row is the one that <see cref="KeyOf(SiloAddress)"/> names.</summary>
    public const string IsSilo = "(cluster, address, port, generation) = (@0, @1, @2, @3)";

    private const string Select = """
        SELECT c.version, clock_timestamp() AS now, address, port, generation, name, host, status, gateway_port, suspicions,
            started, alive
        FROM clusters c LEFT JOIN silos s USING (cluster) WHERE c.cluster = @0
        """;

    private const string Insert = $"""
        WITH raised AS (
            UPDATE clusters SET version = version + 1
            WHERE cluster = @0 AND version = @4 AND NOT EXISTS (SELECT FROM silos WHERE {IsSilo}) RETURNING cluster)
        INSERT INTO silos (cluster, address, port, generation, name, host, status, gateway_port, started, alive)
        SELECT cluster, @1, @2, @3, @5, @6, @7, @8, now(), now() FROM raised
        """;

    private const string Update = $"""
        WITH raised AS (
            UPDATE clusters SET version = version + 1
            WHERE cluster = @0 AND version = @4 AND EXISTS (SELECT FROM silos WHERE {IsSilo}) RETURNING 1)
        UPDATE silos SET status = @5, suspicions = nullif(@6, ''), alive = CASE WHEN @7 THEN now() ELSE alive END
        WHERE {IsSilo} AND EXISTS (SELECT FROM raised)
        """;

    // A vote that is dated later than this was cast by a wrong clock, and would never expire.
    private static readonly TimeSpan MaxVoteSkew = TimeSpan.FromSeconds(10);

    // How far the machine's clock was ahead of the database's at the last read. Orleans reads before every change.
    private long _ticksAhead;
    private SiloAddress? _own;

    private TimeSpan Ahead => TimeSpan.FromTicks(Volatile.Read(ref _ticksAhead));

    public Task InitializeMembershipTable(bool tryInitTableVersion) =>
        TryWrite("INSERT INTO clusters VALUES (@0) ON CONFLICT DO NOTHING", Cluster.Id);

    public Task DeleteMembershipTableEntries(string clusterId) => TryWrite("DELETE FROM clusters WHERE cluster = @0", clusterId);

    public Task CleanupDefunctSiloEntries(DateTimeOffset beforeDate) => TryWrite(
        $"""
        DELETE FROM silos WHERE cluster = @0 AND alive < @1
            AND (status = {(int)SiloStatus.Dead} OR status = {(int)SiloStatus.Joining} AND alive < now() - interval '7 days')
        """,
        Cluster.Id,
        beforeDate.UtcDateTime - Ahead);

    public async Task<MembershipTableData> ReadRow(SiloAddress key)
    {
        var table = await ReadAll();
        return new MembershipTableData([.. table.Members.Where(member => member.Item1.SiloAddress.Equals(key))], table.Version);
    }

    public async Task<MembershipTableData> ReadAll()
    {
        var rows = await database.Control(session =>
            session.Query(Select, row => (Version: row.GetInt32("version"), Entry: ReadEntry(row)), Cluster.Id));
        var version = rows is [var first, ..] ? first.Version : 0;
        var members = rows.Select(row => row.Entry).OfType<MembershipEntry>().Select(entry => Tuple.Create(entry, ""));
        return new MembershipTableData([.. members], new TableVersion(version, $"{version}"));
    }

    public Task<bool> InsertRow(MembershipEntry entry, TableVersion tableVersion)
    {
        _own = entry.SiloAddress;
        return TryWrite(
            Insert,
            [.. KeyOf(entry), ExpectedVersion(tableVersion), entry.SiloName, entry.HostName, (int)entry.Status, entry.ProxyPort]);
    }

    public Task<bool> UpdateRow(MembershipEntry entry, string etag, TableVersion tableVersion)
    {
        var votes = (entry.SuspectTimes ?? [])
            .Select(vote => $"{vote.Item1.ToParsableString()},{LogFormatter.PrintDate(vote.Item2 - Ahead)}");
        var isOwn = entry.SiloAddress.Equals(_own);
        return TryWrite(
            Update, [.. KeyOf(entry), ExpectedVersion(tableVersion), (int)entry.Status, string.Join('|', votes), isOwn]);
    }

    public Task UpdateIAmAlive(MembershipEntry entry) =>
        TryWrite($"UPDATE silos SET alive = now() WHERE {IsSilo}", KeyOf(entry));

    /// <summary>The parameters @0 to @3, which name a silo's row.</summary>
    public static object[] KeyOf(SiloAddress silo) =>
        [Cluster.Id, $"{silo.Endpoint.Address}", silo.Endpoint.Port, silo.Generation];

    /// <summary>Reads the columns address, port and generation.</summary>
    public static SiloAddress ReadAddress(DbDataReader row) =>
        SiloAddress.New(IPAddress.Parse(row.GetString("address")), row.GetInt32("port"), row.GetInt32("generation"));

    private static object[] KeyOf(MembershipEntry entry) => KeyOf(entry.SiloAddress);

    private static int ExpectedVersion(TableVersion next) => int.Parse(next.VersionEtag, provider: null);

    private Task<bool> TryWrite(string sql, params object?[] values) =>
        database.Control(session => session.Execute(sql, values) > 0);

    private MembershipEntry? ReadEntry(DbDataReader row)
    {
        var machineNow = DateTime.UtcNow;
        var now = row.GetDateTime("now");
        Volatile.Write(ref _ticksAhead, (machineNow - now).Ticks);
        if (row.IsDBNull("address"))
            return null;

        // A heartbeat from the future counts as an old one. Either way the silo is probed before it is evicted.
        var silence = (now - row.GetDateTime("alive")).Duration();
        var age = now - row.GetDateTime("started");
        var votes = (row["suspicions"] as string ?? "").Split('|', StringSplitOptions.RemoveEmptyEntries)
            .Select(vote => vote.Split(','))
            .Select(vote => (Voter: SiloAddress.FromParsableString(vote[0]), Age: now - LogFormatter.ParseDate(vote[1])))
            .Where(vote => vote.Age > -MaxVoteSkew);
        return new MembershipEntry
        {
            SiloAddress = ReadAddress(row),
            SiloName = row.GetString("name"),
            HostName = row.GetString("host"),
            Status = (SiloStatus)row.GetInt32("status"),
            ProxyPort = row.GetInt32("gateway_port"),
            SuspectTimes = [.. votes.Select(vote => Tuple.Create(vote.Voter, machineNow - vote.Age))],
            StartTime = machineNow - (age > silence ? age : silence),
            IAmAliveTime = machineNow - silence,
        };
    }
}
