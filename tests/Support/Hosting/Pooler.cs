using System.Diagnostics;
using System.Net.Sockets;

namespace PsOrleans.Tests;

/// <summary>A real PgBouncer on loopback, in front of one database. Without one, a test skips.</summary>
internal sealed class Pooler : IDisposable
{
    private readonly Folder _folder = new();
    private readonly int _port = FreePort.Next();
    private readonly Process _process;

    private Pooler(Uri database, string mode, string settings, string alias)
    {
        var program = Shell.Need("pgbouncer", "/usr/sbin");
        var login = database.UserInfo.Split(':');
        var configuration = _folder.Write("pgbouncer.ini", $"""
            [databases]
            {alias} = host=127.0.0.1 port={database.Port} dbname={database.Segments[1]}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {_port}
            unix_socket_dir =
            auth_type = scram-sha-256
            auth_file = {_folder.Write("users", $"\"{login[0]}\" \"{login[1]}\"\n")}
            pool_mode = {mode}
            {settings}
            """);

        // PgBouncer refuses to run as root.
        string[] user = Environment.IsPrivilegedProcess ? ["--user", "nobody"] : [];
        Shell.Run("chmod", "o+x", _folder.Path);
        _process = Process.Start(program, ["--quiet", .. user, configuration]);
        Url = $"postgres://{database.UserInfo}@127.0.0.1:{_port}/{alias}";
    }

    public string Url { get; }

    /// <param name="url">The database.</param>
    /// <param name="mode">Session or transaction.</param>
    /// <param name="settings">More lines of its settings.</param>
    /// <param name="alias">The name under which it offers the database; by default its own.</param>
    public static async Task<Pooler> Start(string url, string mode, string settings = "", string? alias = null)
    {
        var database = new Uri(url);
        var pooler = new Pooler(database, mode, settings, alias ?? database.Segments[1]);
        await Check.Eventually(() => Task.FromResult(pooler.IsListening()));
        return pooler;
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
        _folder.Dispose();
    }

    private bool IsListening()
    {
        Assert.False(_process.HasExited, "PgBouncer could not start.");
        try
        {
            using var client = new TcpClient("127.0.0.1", _port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
