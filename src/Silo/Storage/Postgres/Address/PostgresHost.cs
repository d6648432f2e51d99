using System.Text.RegularExpressions;

namespace PsOrleans.Silo;

/// <summary>One of the servers that a connection lists.</summary>
/// <param name="Name">Its name or address, or the folder of its socket. Its certificate must have this name.</param>
/// <param name="Address">What is dialled, which differs from the name only with libpq's <c>hostaddr</c>.</param>
/// <param name="Port">Its port.</param>
internal sealed partial record PostgresHost(string Name, string Address, int Port)
{
    private const int DefaultPort = 5432;
    private const string DebianSockets = "/var/run/postgresql";

    private static string DefaultName =>
        OperatingSystem.IsWindows() ? "localhost" : Directory.Exists(DebianSockets) ? DebianSockets : "/tmp";

    /// <summary>Reads libpq's three lists. One port may stand for all, and a host may have its own, as in Npgsql.</summary>
    /// <exception cref="FormatException">They do not match, or hold what is no host or port.</exception>
    public static List<PostgresHost> Read(string hosts, string addresses, string ports)
    {
        var addressList = addresses.Split(',');
        var named = ConnectionText.SplitHosts(hosts == "" ? addresses : hosts);
        var portList = ports.Split(',');
        if ((portList.Length > 1 && portList.Length != named.Count) || (addresses != "" && addressList.Length != named.Count))
            throw new FormatException();

        return
        [
            .. named.Select((host, i) => Of(
                host.Host == "" ? DefaultName : host.Host,
                addressList.ElementAtOrDefault(i),
                host.Port == "" ? portList[Math.Min(i, portList.Length - 1)] : host.Port)),
        ];
    }

    public override string ToString() => Name.Contains(':') && !Path.IsPathRooted(Name) ? $"[{Name}]:{Port}" : $"{Name}:{Port}";

    private static PostgresHost Of(string name, string? address, string port)
    {
        // Anything else is a slip, which may have put part of a password here.
        if (!Path.IsPathRooted(name) && !HostName().IsMatch(name))
            throw new FormatException();
        return new(name, string.IsNullOrEmpty(address) ? name : address, port == "" ? DefaultPort : ushort.Parse(port, null));
    }

    [GeneratedRegex(@"^@?[\w.:%-]+$")]
    private static partial Regex HostName();
}
