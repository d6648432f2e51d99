using System.Security.Authentication;
using Npgsql;
using PsOrleans.Bandits;

namespace PsOrleans.Silo;

/// <summary>
/// Where a cluster's database is. Its text may hold a password, so no message repeats any of it but the hosts and the name.
/// </summary>
internal sealed class PostgresAddress
{
    // Given before the user's own settings, which win. A database that does not answer must fail a request soon.
    private const string Defaults =
        "Timeout=4;Command Timeout=10;Application Name=psorleans;GSS Encryption Mode=Disable;Tcp Keepalive=true";

    private const int MaxPreparedStatements = 100;

    private readonly NpgsqlConnectionStringBuilder _settings = new(Defaults);
    private readonly bool _needsTls13;

    /// <param name="text">Anything that <c>psql</c> takes as its database, or Npgsql's Key=Value; pairs.</param>
    /// <param name="place">The option or variable that gave it.</param>
    /// <param name="variable">Reads a variable; by default the process's own.</param>
    public PostgresAddress(string text, string place, Func<string, string?>? variable = null)
    {
        Place = place;
        var at = new Field(place);
        try
        {
            var libpq = ConnectionText.ReadLibpq(text.Trim());
            if (libpq is not null)
                LibpqSettings.Complete(libpq, variable ?? Environment.GetEnvironmentVariable, at);

            var given = libpq ?? ConnectionText.ReadNpgsql(text);
            foreach (var (key, value) in LibpqSettings.ForNpgsql(given, at))
                _settings[key] = value;

            var hosts = _settings.Host ?? given.GetValueOrDefault("host", "");
            if (libpq is null && hosts == "")
                throw Unreadable("it names no host");
            Hosts = PostgresHost.Read(hosts, given.GetValueOrDefault("hostaddr", ""), given.GetValueOrDefault("port", ""));
            _needsTls13 = given.GetValueOrDefault("ssl_min_protocol_version") is "TLSv1.3";
        }
        catch (Exception error) when (error is ArgumentException or FormatException or OverflowException or InvalidCastException)
        {
            throw Unreadable("it cannot be read, or has a setting that neither libpq nor Npgsql knows");
        }
    }

    public string Place { get; }

    public IReadOnlyList<PostgresHost> Hosts { get; }

    /// <summary>A closed connection to one host, for one thread to keep.</summary>
    public NpgsqlConnection ConnectionTo(PostgresHost host, bool preparesStatements)
    {
        var settings = new NpgsqlConnectionStringBuilder(_settings.ConnectionString)
        {
            Host = host.Address,
            Port = host.Port,
            Pooling = false,
            ClientEncoding = "UTF8",
            MaxAutoPrepare = preparesStatements ? MaxPreparedStatements : 0,
            AutoPrepareMinUsages = 1,

            // A commit that is cancelled while it waits for a standby reports success, so that answer must not be awaited.
            CancellationTimeout = -1,

            // The first would not get past a pooler, and the second not past Npgsql with a single host.
            SearchPath = null,
            TargetSessionAttributes = null,
        };
        return new NpgsqlConnection(settings.ConnectionString)
        {
            SslClientAuthenticationOptionsCallback = tls =>
            {
                if (host.Name != host.Address)
                    tls.TargetHost = host.Name;
                if (_needsTls13)
                    tls.EnabledSslProtocols = SslProtocols.Tls13;
            },
        };
    }

    public override string ToString() => $"PostgreSQL at {string.Join(',', Hosts)}/{_settings.Database ?? _settings.Username}";

    private BadInputException Unreadable(string cause) => new(
        Place, $"{cause}. Write postgres://USER:PASSWORD@HOST:5432/DATABASE, percent-encoded, "
            + "or Host=…;Username=…;Password=…;Database=….");
}
