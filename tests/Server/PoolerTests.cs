using PsOrleans.Client;
using PsOrleans.Silo;

namespace PsOrleans.Tests;

public sealed class PoolerTests
{
    private const string Strays = "SELECT count(*) FROM pg_class WHERE relnamespace = 'public'::regnamespace";

    // In transaction mode the silo, the client and another program all share a single connection.
    [Theory]
    [InlineData("session", "")]
    [InlineData("transaction", "default_pool_size = 1")]
    public async Task A_silo_and_a_client_work_behind_PgBouncer(string mode, string settings)
    {
        var url = NewDatabase();
        using var pooler = await Pooler.Start(url, mode, settings);
        using var neighbour = Postgres.ConnectionTo(new PostgresAddress(pooler.Url, ""));
        using var other = Session.Open(neighbour, "SET synchronous_commit = off; SET search_path = elsewhere");
        await using var served = new ServedAt(pooler.Url);
        await served.InitializeAsync();

        var agent = await served.Api.Create(Agents.Yaml("ar1"));
        var decisions = await served.Api.DecideMany(agent, 50);
        Assert.Equal("accepted", await served.Api.Reward(agent, decisions[0].Id, 1));
        await using (var client = new Connection(Membership.GatewaysIn(new(pooler.Url, "")), TimeSpan.Zero, tls: null))
        {
            var key = await served.KeyOf(agent);
            await client.Call(grains => key.In(grains).Checkpoint(), default);
            await client.Call(grains => key.In(grains).Unload(), default);
        }

        Assert.Equal(decisions.Select(decision => decision.Id), (await served.Api.Log(agent)).Select(row => row[1]));
        Assert.Equal("on", await served.Database.Read(session => session.Scalar("SHOW synchronous_commit")));
        Assert.Equal("on", await served.Database.Write(session => session.Scalar("SHOW synchronous_commit")));

        // The other program finds nothing of the silo's on its connection.
        Assert.Equal("on", other.Scalar("SHOW enable_seqscan"));
        Assert.Equal("elsewhere", other.Scalar("SHOW search_path"));
        Assert.Equal(0L, other.Scalar("SELECT count(*) FROM pg_prepared_statements"));
        Assert.Equal(0L, other.Scalar("SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()"));
        Assert.Equal(0L, other.Scalar(Strays));
    }

    [Fact]
    public async Task Silos_that_start_at_once_in_transaction_mode_migrate_once()
    {
        var url = NewDatabase();
        using var pooler = await Pooler.Start(url, "transaction", "default_pool_size = 2");
        await Task.WhenAll(Enumerable.Range(0, 3).Select(_ =>
            Task.Factory.StartNew(() => Open(pooler.Url).Dispose(), TaskCreationOptions.LongRunning)));
        using var session = Postgres.Open(url);
        Assert.Equal(0L, session.Scalar("SELECT count(*) - count(DISTINCT scriptname) FROM migrations"));
    }

    // tests/upgrade does the same with the released build itself, while that serves.
    [Fact]
    public async Task Tables_that_the_first_release_left_in_public_are_moved_into_the_backup()
    {
        var url = NewDatabase();
        using var session = Postgres.Open(url);
        session.Execute("CREATE SCHEMA psorleans");
        session.Execute("CREATE TABLE migrations (schemaversionsid serial, scriptname text, applied date)");
        var assembly = typeof(Database).Assembly;
        var scripts = assembly.GetManifestResourceNames().Where(name => name.StartsWith("postgres/", StringComparison.Ordinal));
        foreach (var script in scripts.Order())
            session.Execute("INSERT INTO migrations (scriptname) VALUES (@0)", script);
        Check.Refused(() => Open(url), "without its tables");

        session.Execute("SET search_path = public");
        foreach (var script in scripts.Order())
            session.Execute(await new StreamReader(assembly.GetManifestResourceStream(script)!).ReadToEndAsync());
        session.Execute("INSERT INTO tenants (name) VALUES ('early-shop')");

        using var database = Open(url);
        Assert.NotNull(await new TenantStore(database, new(database)).Find("early-shop"));
        Assert.Equal(0L, session.Scalar(Strays));
        Assert.Contains("early-shop", Shell.Run(Postgres.Need("pg_dump"), url, "--schema=psorleans"));
    }

    // The tests' user is named like the schema, which would put that on its search path.
    private static string NewDatabase()
    {
        var url = SharedPostgres.Server.NewDatabase();
        using var session = Postgres.Open(url);
        session.Execute($"ALTER DATABASE {session.Connection.Database} SET search_path = public");
        return url;
    }

    private static PostgresDatabase Open(string url) => new(new PostgresAddress(url, "--postgres"));
}
