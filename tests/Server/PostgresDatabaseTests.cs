using PsOrleans.Serving;
using PsOrleans.Silo;

namespace PsOrleans.Tests;

public sealed class PostgresDatabaseTests
{
    [Fact]
    public async Task Silos_that_start_at_once_migrate_once_and_a_later_schema_is_refused()
    {
        var url = SharedPostgres.Server.NewDatabase();
        await Task.WhenAll(Enumerable.Range(0, 4).Select(_ =>
            Task.Factory.StartNew(() => Open(url).Dispose(), TaskCreationOptions.LongRunning)));
        using var session = Postgres.Open(url);
        Assert.Equal(0L, session.Scalar("SELECT count(*) - count(DISTINCT scriptname) FROM migrations"));
        session.Execute("INSERT INTO migrations (scriptname, applied) VALUES ('postgres/9999-later', now())");
        Check.Refused(() => Open(url), "a later version");
    }

    [Fact]
    public void A_wrong_password_or_encoding_is_refused_with_its_cause()
    {
        var server = SharedPostgres.Server;
        Check.Refused(() => Open(server.NewDatabase().Replace(server.Password, "wrong")), "password authentication failed");
        Check.Refused(() => Open(server.NewDatabase("ENCODING LATIN1 TEMPLATE template0")), "UTF8");
    }

    [Fact]
    public async Task An_append_whose_commit_fails_after_its_rows_were_sent_is_an_error()
    {
        using var database = Open(SharedPostgres.Server.NewDatabase());
        await database.Write(session => session.Execute("""
            INSERT INTO agents (number, tenant, name) VALUES (1, 0, 'a');
            ALTER TABLE journal ADD FOREIGN KEY (time) REFERENCES tenants DEFERRABLE INITIALLY DEFERRED
            """));
        Task<bool> Append(long time) =>
            database.Append(new(1, 0, 1, time, null, [new Entry(1, EntryKind.Change, time) { Detail = "" }]), tenant: 1);
        await Assert.ThrowsAsync<Contracts.ServingException>(() => Append(time: 5));
        Assert.True(await Append(time: 0));
    }

    [Fact]
    public async Task Two_silos_add_and_delete_the_agents_of_two_tenants_at_once_and_keep_their_counts()
    {
        var url = SharedPostgres.Server.NewDatabase();
        using var first = Open(url);
        using var second = Open(url);
        var store = new TenantStore(first, new(first));
        long[] tenants = [(await store.Create("a", new(), _ => null))!.Value, (await store.Create("b", new(), _ => null))!.Value];

        // The silos take the tenants in opposite orders. Half of the agents are deleted again.
        await Task.WhenAll(Enumerable.Range(0, 200).Select(async job =>
        {
            var silo = job % 2 == 0 ? first : second;
            var key = new Contracts.AgentKey(tenants[(job + (job / 2)) % 2], $"{job}");
            await new TenantStore(silo, new(silo)).AddAgent(key.Tenant, key.Name, arms: 3);
            var journal = new Journal(silo, new(silo)).ForTenant(key.Tenant);
            if (job >= 100)
                await journal.Delete((await journal.Open(key))!.Number);
        }));

        var counts = await first.Read(session => session.Query(
            "SELECT used_agents, used_arms FROM tenants WHERE number > 0", row => (row.GetInt64(0), row.GetInt64(1))));
        Assert.Equal([(50, 150), (50, 150)], counts);
    }

    [Fact]
    public async Task Of_several_hosts_the_one_that_takes_writes_is_used()
    {
        var url = SharedPostgres.Server.NewDatabase();
        var readOnly = SharedPostgres.Server.NewDatabase();
        using (var session = Postgres.Open(readOnly))
            session.Execute($"ALTER DATABASE {session.Connection.Database} SET default_transaction_read_only = on");
        Assert.Contains("takes no writes", Assert.Throws<IOException>(() => Open(readOnly)).Message);

        // Under the same name, the pooler's port leads to the database that takes no writes.
        using var standby = await Pooler.Start(readOnly, "session", alias: new Uri(url).Segments[1]);
        var hosts = $"@127.0.0.1:{FreePort.Next()},{new Uri(standby.Url).Authority},";
        using var database = Open($"{url.Replace("@", hosts)}?target_session_attrs=read-write");
        Assert.Equal(1, await database.Write(session => session.Execute("INSERT INTO tenants (name) VALUES ('shop')")));
    }

    [Fact]
    public async Task A_retry_is_not_answered_from_a_row_that_the_standby_lacks()
    {
        using var postgres = new Postgres();
        var url = postgres.NewDatabase();
        await using var served = new ServedAt($"{url}?Command%20Timeout=1");
        await served.InitializeAsync();
        var agent = await served.Api.Create("{ arms: [a] }");
        using var session = Postgres.Open(url);

        await WaitFor(standby: "absent");
        (await served.Api.Post($"{agent}/decisions", new { id = "order" })).IsProblem(503);
        await Check.Eventually(() => Task.FromResult(session.Scalar("SELECT 1 FROM journal WHERE id = 'order'") is not null));
        (await served.Api.Post($"{agent}/decisions", new { id = "order" })).IsProblem(503);

        await WaitFor(standby: "");
        Assert.Equal("order", (await served.Api.Decide(agent, new { id = "order" })).Id);
        Assert.Single(await served.Api.Log(agent));

        async Task WaitFor(string standby)
        {
            session.Execute($"ALTER SYSTEM SET synchronous_standby_names = '{standby}'");
            session.Execute("SELECT pg_reload_conf()");
            await Check.Eventually(() => Task.FromResult(standby.Equals(session.Scalar("SHOW synchronous_standby_names"))));

            // Commits go by what the checkpointer has read of the setting.
            session.Execute("CHECKPOINT");
        }
    }

    private static PostgresDatabase Open(string url) => new(new PostgresAddress(url, "--postgres"));
}
