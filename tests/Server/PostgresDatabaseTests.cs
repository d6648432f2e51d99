using Npgsql;
using PsOrleans.Serving;
using PsOrleans.Silo;

namespace PsOrleans.Tests;

public sealed class PostgresDatabaseTests
{
    [Theory]
    [InlineData("postgres://ann:p%40%3Bs+w@db.example:6432/shop?sslmode=verify-full")]
    [InlineData(" POSTGRESQL://db.example:6432/shop?user=ann&password=p%40%3Bs+w&sslmode=verify-full\n")]
    [InlineData("Server=db.example;Port=6432;User Id=ann;Password='p@;s+w';Database=shop;SSL Mode=VerifyFull")]
    [InlineData("host=db.example port=6432 user=ann password='p@;s+w' dbname=shop sslmode=verify-full")]
    public void Every_usual_spelling_of_a_connection_reads_the_same(string text)
    {
        var read = new NpgsqlConnectionStringBuilder(new PostgresAddress(text, "").ForSession);
        Assert.Equal(
            ("db.example", 6432, "ann", "p@;s+w", "shop", SslMode.VerifyFull),
            (read.Host, read.Port, read.Username, read.Password, read.Database, read.SslMode));
    }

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
            database.Append(new(1, 0, 1, time, null, [new Entry(1, EntryKind.Change, time) { Detail = "" }]));
        await Assert.ThrowsAsync<Contracts.ServingException>(() => Append(time: 5));
        Assert.True(await Append(time: 0));
    }

    private static PostgresDatabase Open(string url) => new(new PostgresAddress(url, "--postgres"));
}
