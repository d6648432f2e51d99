using Npgsql;
using PsOrleans.Silo;

[assembly: AssemblyFixture(typeof(PsOrleans.Tests.SharedPostgres))]

namespace PsOrleans.Tests;

/// <summary>
/// A real PostgreSQL server on loopback, in a scratch folder, which deploy/postgres runs. Without one, a test skips.
/// </summary>
internal sealed class Postgres : IDisposable
{
    private readonly Folder _folder = new();
    private readonly int _port = FreePort.Next();
    private readonly string[] _variables;

    /// <param name="variables">For the server, as in a shell.</param>
    public Postgres(string variables = "")
    {
        _variables = variables.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        Need("initdb");
        Control("start");
    }

    public string Password => _folder.Read("password").Trim();

    public static string Need(string program)
    {
        Shell.Need("bash");
        const string Debian = "/usr/lib/postgresql";
        return Shell.Need(
            program,
            Directory.Exists(Debian) ? Directory.GetDirectories(Debian).Order().Reverse().Select(each => $"{each}/bin") : []);
    }

    /// <summary>Makes an empty database, and gives its URL.</summary>
    public string NewDatabase(string options = "")
    {
        var name = $"test_{Guid.NewGuid():N}";
        using var session = Open(Url("postgres"));
        session.Execute($"CREATE DATABASE {name} {options}");
        return Url(name);
    }

    public static Session Open(string url) =>
        Session.Open(ConnectionTo(new PostgresAddress(url, "")), $"SET search_path = {PostgresSchema.Name}");

    public static NpgsqlConnection ConnectionTo(PostgresAddress address) =>
        address.ConnectionTo(address.Hosts[0], preparesStatements: false);

    /// <summary>Gives it start, stop, or crash.</summary>
    public void Control(string command) =>
        Shell.Run("env", [.. _variables, "bash", Path.Join(Shell.Root, "deploy/postgres"), command, _folder.Path, $"{_port}"]);

    public void Dispose()
    {
        Control("crash");
        _folder.Dispose();
    }

    private string Url(string database) => $"postgres://psorleans:{Password}@127.0.0.1:{_port}/{database}";
}

/// <summary>One server for all the tests that leave it running. It starts when it is first needed.</summary>
public sealed class SharedPostgres : IDisposable
{
    private static readonly Lazy<Postgres> Started = new(() => new Postgres());

    internal static Postgres Server => Started.Value;

    public void Dispose()
    {
        if (Started.IsValueCreated)
            Server.Dispose();
    }
}
