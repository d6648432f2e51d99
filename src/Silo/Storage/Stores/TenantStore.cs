using System.Data.Common;
using PsOrleans.Contracts;
using PsOrleans.Grains;

namespace PsOrleans.Silo;

internal sealed class TenantStore(Database database, Purger purger) : ITenantStore
{
    private const string Select =
        "SELECT number, name, most_agents, most_per_second, key_hash, decide_key_hash, most_arms FROM tenants";

    // Conditions on the row of the tenant @0, for its agent @1 with @2 arms.
    private const string HasRoomForArms = """
        (most_arms IS NULL OR most_arms - used_arms >= @2 - coalesce((SELECT arms FROM agents WHERE tenant = @0 AND name = @1), 0)
            OR EXISTS (SELECT 1 FROM agents WHERE tenant = @0 AND name = @1 AND arms >= @2))
        """;

    private static readonly string HasRoomForAgent = $"""
        number = @0 AND (name IS NOT NULL OR number = {Tenant.OfTrials}) AND (most_agents IS NULL
            OR most_agents > used_agents OR EXISTS (SELECT 1 FROM agents WHERE tenant = @0 AND name = @1))
        """;

    public Task<long?> Create(string name, Quotas quotas, Func<long, string?> keyHash) => database.Write(session =>
    {
        var number = session.Scalar(
            "INSERT INTO tenants (name, most_agents, most_per_second, most_arms) VALUES (@0, @1, @2, @3) "
            + "ON CONFLICT DO NOTHING RETURNING number",
            name,
            quotas.Agents,
            quotas.RequestsPerSecond,
            quotas.Arms) as long?;
        if (number is not null)
            SetKeyHash(session, number.Value, KeyScope.Full, keyHash(number.Value));
        return number;
    });

    public Task<Credential?> Read(long tenant) => database.Read(
        session => session.Query(
            $"{Select} WHERE number = @0 AND name IS NOT NULL",
            row => new Credential(Read(row), row[4] as string) { DecideKeyHash = row[5] as string },
            tenant).SingleOrDefault(),
        tenant);

    public Task<Tenant?> Find(string name) =>
        database.Read(session => session.Query($"{Select} WHERE name = @0", Read, name).SingleOrDefault());

    public Task<List<Tenant>> List(string after, int limit) =>
        database.Read(session => session.Query($"{Select} WHERE name > @0 ORDER BY name LIMIT @1", Read, after, limit));

    public Task SetKeyHash(long tenant, KeyScope scope, string keyHash) =>
        database.Write(session => SetKeyHash(session, tenant, scope, keyHash), tenant);

    public Task SetQuotas(long tenant, Quotas quotas)
    {
        const string Update = "UPDATE tenants SET most_agents = @1, most_per_second = @2, most_arms = @3 WHERE number = @0";
        return database.Write(
            session => session.Execute(Update, tenant, quotas.Agents, quotas.RequestsPerSecond, quotas.Arms), tenant);
    }

    public Task<Listing> AddAgent(long tenant, string name, int arms) =>
        database.WritePipelined(pipeline => AddAgent(pipeline, tenant, name, arms), tenant);

    public Task<List<string>> ListAgents(long tenant, string after, int limit) => database.Read(session => session.Query(
        "SELECT name FROM agents WHERE tenant = @0 AND name > @1 ORDER BY name LIMIT @2",
        row => row.GetString(0),
        tenant,
        after,
        limit));

    public async Task<List<string>> Delete(long tenant)
    {
        var agents = await database.Write(session => Delete(session, tenant), tenant, JobSize.Alone);
        await purger.PurgeSoon(agents.Select(agent => agent.Number));
        return agents.ConvertAll(agent => agent.Name);
    }

    // The update changes nothing. It locks the tenant's row, against another silo that adds an agent or deletes the tenant.
    private static async Task<Listing> AddAgent(Pipeline pipeline, long tenant, string name, int arms)
    {
        _ = pipeline.Execute("UPDATE tenants SET most_agents = most_agents WHERE number = @0", tenant);
        var listed = await pipeline.Execute(
            $"""
            INSERT INTO agents (tenant, name, arms) SELECT number, @1, @2 FROM tenants
            WHERE {HasRoomForAgent} AND {HasRoomForArms}
            ON CONFLICT (tenant, name) DO UPDATE SET arms = excluded.arms
            """,
            tenant,
            name,
            arms);
        if (listed > 0)
            return Listing.Listed;

        var withRoom = await pipeline.Query($"SELECT 1 FROM tenants WHERE {HasRoomForAgent}", _ => true, tenant, name);
        return withRoom is [] ? Listing.TooManyAgents : Listing.TooManyArms;
    }

    private static List<(long Number, string Name)> Delete(Session session, long tenant)
    {
        session.Execute("UPDATE tenants SET name = NULL, key_hash = NULL, decide_key_hash = NULL WHERE number = @0", tenant);
        var listed = session.Query(
            "SELECT number, name FROM agents WHERE tenant = @0 AND name IS NOT NULL",
            row => (Number: row.GetInt64(0), Name: row.GetString(1)),
            tenant);
        session.Execute("UPDATE agents SET name = NULL, retention = NULL WHERE tenant = @0", tenant);
        return listed;
    }

    private static int SetKeyHash(Session session, long tenant, KeyScope scope, string? keyHash)
    {
        var column = scope == KeyScope.Decide ? "decide_key_hash" : "key_hash";
        return session.Execute($"UPDATE tenants SET {column} = @1 WHERE number = @0 AND name IS NOT NULL", tenant, keyHash);
    }

    private static Tenant Read(DbDataReader row)
    {
        int? Quota(int column) => row.IsDBNull(column) ? null : row.GetInt32(column);
        var quotas = new Quotas { Agents = Quota(2), RequestsPerSecond = Quota(3), Arms = Quota(6) };
        return new(row.GetString(1), quotas) { Number = row.GetInt64(0) };
    }
}
