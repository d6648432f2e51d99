using System.Globalization;
using System.Net;
using PsOrleans.Silo;

namespace PsOrleans.Bench;

/// <summary>A new PostgreSQL server on loopback, with its default settings.</summary>
internal sealed class LivePostgres : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("psorleans-bench-").FullName;
    private readonly int _port = Ports.Free(new IPEndPoint(IPAddress.Loopback, 0), "").Port;

    public LivePostgres() => Control("start");

    public string Url =>
        $"postgres://psorleans:{File.ReadAllText(Path.Join(_folder, "password")).Trim()}@127.0.0.1:{_port}/postgres";

    /// <summary>The processor time that its present connections have used.</summary>
    public double Seconds
    {
        get
        {
            using var session = Open();
            return session.Query("SELECT pid FROM pg_stat_activity", row => row.GetInt32(0)).Sum(Workbench.ProcessorSeconds);
        }
    }

    public LiveServer Silo(params string[] options) => new(["--postgres", Url, .. options]);

    public double Number(string sql)
    {
        using var session = Open();
        return Convert.ToDouble(session.Scalar(sql), CultureInfo.InvariantCulture);
    }

    public void Control(string command) =>
        Workbench.Execute("bash", [Path.Join(AppContext.BaseDirectory, "postgres"), command, _folder, $"{_port}"]);

    public void Dispose()
    {
        Control("crash");
        Directory.Delete(_folder, recursive: true);
    }

    private Session Open() => new PostgresConnector(new PostgresAddress(Url, "")).ConnectBriefly(needsWrites: true);
}
