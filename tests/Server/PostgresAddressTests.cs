using Npgsql;
using PsOrleans.Silo;

namespace PsOrleans.Tests;

public sealed class PostgresAddressTests
{
    [Theory]
    [InlineData("postgres://ann:p%40%3Bs+w@db.example:6432/shop?sslmode=verify-full")]
    [InlineData(" POSTGRESQL://db.example:6432/shop?user=ann&password=p%40%3Bs+w&sslmode=verify-full\n")]
    [InlineData("postgres://db.example:6432?user=ann&password=p@;s+w&dbname=shop&sslrootcert=system")]
    [InlineData("postgres://ann:p%40;s+w@/shop?host=db.example&port=6432&sslmode=verify-full&target_session_attrs=read-write")]
    [InlineData("postgres://b@c:1/x?user=ann&password=p%40;s+w&host=db%2Eexample&port=6432&dbname=shop&SSL%20Mode=VerifyFull")]
    [InlineData("Server=db.example;Port=6432;User Id=ann;Password='p@;s+w';Database=shop;SSL Mode=VerifyFull")]
    [InlineData("host=db.example:6432; user=ann; password='p@;s+w'; dbname=shop; sslmode=verify-full")]
    [InlineData("host=db.example port=6432 user=ann password='p@;s+w' dbname=shop sslmode=verify-full")]
    [InlineData(@"password = p\@;s+w host = 'db.example' port=6432 user=ann dbname=shop sslmode=verify-full keepalives=1")]
    [InlineData("postgres://ann:p%40;s+w@", "PGHOST=db.example", "PGPORT=6432", "PGDATABASE=shop", "PGSSLMODE=verify-full")]
    [InlineData("postgres://:p%40;s+w@db.example/shop?sslmode=verify-full", "PGHOST=x", "PGPORT=6432", "PGUSER=ann")]
    public void Every_spelling_of_a_connection_reads_the_same(string text, params string[] variables) =>
        IsTheShop(Read(text, variables));

    [Fact]
    public void The_manuals_addresses_can_be_read()
    {
        using var folder = new Folder();
        var services = folder.Write("services", "[psorleans]\nhost=db\nuser=psorleans");
        var addresses = Shell.Blocks("docs/reference/server.md", "text").Single().Trim().Split('\n');
        Assert.All(addresses, text => Assert.Equal("psorleans", SettingsOf(Read(text, $"PGSERVICEFILE={services}")).Username));
    }

    [Fact]
    public void A_service_fills_in_before_the_variables_do()
    {
        using var folder = new Folder();
        var file = folder.Write(
            "services",
            "[other]\nport=1\n\n[shop]\n# Ours\nhost=db.example\nuser=bob\npassword=p@;s+w\ndbname=shop\n[last]\nport=2");
        string[] variables = [$"PGSERVICEFILE={file}", "PGHOST=x", "PGPORT=6432", "PGSSLMODE=verify-full"];
        IsTheShop(Read("postgres://ann@?service=shop", variables));
        Check.Refused(() => Read("service=shp", variables), "no service file defines 'shp'");
    }

    [Theory]
    [InlineData("postgres://a:1,b,[::1]:3/shop", "a:1,b:5432,[::1]:3")]
    [InlineData("host=a,b port=7", "a:7,b:7")]
    [InlineData("postgres:///shop?host=a,::1&port=1,2", "a:1,[::1]:2")]
    [InlineData("Host=a:1,b;Port=2;Target Session Attributes=primary", "a:1,b:2")]
    [InlineData("postgres://%2Fvar%2Fmy%20sockets/shop", "/var/my sockets:5432")]
    [InlineData("postgres://ann@/shop?host=/cloudsql/project:region:db", "/cloudsql/project:region:db:5432")]
    [InlineData("hostaddr=10.0.0.1", "10.0.0.1:5432")]
    public void Hosts_are_listed_in_order(string text, string hosts) => Assert.Equal(hosts, string.Join(',', Read(text).Hosts));

    [Theory]
    [InlineData("postgres://ann:a#b?c:d@db/shop", "a#b?c:d")]
    [InlineData(@"host=db password='it\'s \\ here'", @"it's \ here")]
    [InlineData("postgres://ann:%C3%A9%25@db/shop", "é%")]
    public void A_password_may_hold_any_character(string text, string password) =>
        Assert.Equal(password, SettingsOf(Read(text)).Password);

    [Theory]
    [InlineData("postgres://a,b/shop?port=1,2,3", "cannot be read")]
    [InlineData("postgres://ann:p@ss@db/shop", "percent-encoded")]
    [InlineData("postgres://db/shop?sslmod=require", "neither libpq nor Npgsql")]
    [InlineData("postgres://db/shop?sslcrl=revoked.pem", "cannot check sslcrl")]
    [InlineData("postgres://db/shop?target_session_attrs=standby", "takes no writes")]
    [InlineData("Username=ann;Database=shop", "names no host")]
    public void What_cannot_work_is_refused(string text, string cause) => Check.Refused(() => Read(text), "--postgres", cause);

    private static PostgresAddress Read(string text, params string[] variables) => new(
        text, "--postgres", name => variables.Select(each => each.Split('=', 2)).FirstOrDefault(pair => pair[0] == name)?[1]);

    private static NpgsqlConnectionStringBuilder SettingsOf(PostgresAddress address)
    {
        using var connection = Postgres.ConnectionTo(address);
        return new NpgsqlConnectionStringBuilder(connection.ConnectionString);
    }

    private static void IsTheShop(PostgresAddress address)
    {
        var read = SettingsOf(address);
        Assert.Equal(
            ("db.example", 6432, "ann", "p@;s+w", "shop", SslMode.VerifyFull),
            (read.Host, read.Port, read.Username, read.Password, read.Database, read.SslMode));
    }
}
