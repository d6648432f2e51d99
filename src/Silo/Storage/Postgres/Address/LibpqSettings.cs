using PsOrleans.Bandits;

namespace PsOrleans.Silo;

/// <summary>What libpq's keywords mean here, and where libpq finds those that a connection leaves out.</summary>
internal static class LibpqSettings
{
    private static readonly Dictionary<string, string> NpgsqlNames = new(StringComparer.OrdinalIgnoreCase)
    {
        ["user"] = "Username",
        ["password"] = "Password",
        ["passfile"] = "Passfile",
        ["dbname"] = "Database",
        ["options"] = "Options",
        ["connect_timeout"] = "Timeout",
        ["application_name"] = "Application Name",
        ["channel_binding"] = "Channel Binding",
        ["require_auth"] = "Require Auth",
        ["gssencmode"] = "GSS Encryption Mode",
        ["krbsrvname"] = "Kerberos Service Name",
        ["keepalives_idle"] = "Tcp Keepalive Time",
        ["keepalives_interval"] = "Tcp Keepalive Interval",
        ["sslmode"] = "SSL Mode",
        ["sslnegotiation"] = "SSL Negotiation",
        ["sslrootcert"] = "Root Certificate",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslpassword"] = "SSL Password",
    };

    // A silo always writes UTF-8 to the one host that takes writes, and has timeouts of its own.
    private static readonly string[] WithoutEffect =
    [
        "client_encoding", "fallback_application_name", "target_session_attrs", "load_balance_hosts", "keepalives",
        "keepalives_count", "tcp_user_timeout", "sslcompression", "sslsni", "sslcertmode", "sslkeylogfile", "gsslib",
        "gssdelegation", "ssl_max_protocol_version", "min_protocol_version", "max_protocol_version",
    ];

    // These check who the server is, so to ignore one would be less safe than the user asked for.
    private static readonly string[] Unsupported = ["sslcrl", "sslcrldir", "requirepeer"];

    private static readonly string[] ReadElsewhere = ["host", "hostaddr", "port", "service", "ssl_min_protocol_version"];

    // Npgsql itself reads PGPASSWORD, PGPASSFILE, PGOPTIONS, PGSSLCERT, PGSSLKEY and a few more.
    private static readonly Dictionary<string, string> Variables = new()
    {
        ["host"] = "PGHOST",
        ["hostaddr"] = "PGHOSTADDR",
        ["port"] = "PGPORT",
        ["dbname"] = "PGDATABASE",
        ["user"] = "PGUSER",
        ["connect_timeout"] = "PGCONNECT_TIMEOUT",
        ["application_name"] = "PGAPPNAME",
        ["channel_binding"] = "PGCHANNELBINDING",
        ["gssencmode"] = "PGGSSENCMODE",
        ["sslmode"] = "PGSSLMODE",
        ["sslrootcert"] = "PGSSLROOTCERT",
        ["ssl_min_protocol_version"] = "PGSSLMINPROTOCOLVERSION",
    };

    public static bool IsKeyword(string key) => !key.Any(char.IsUpper)
        && (NpgsqlNames.ContainsKey(key) || WithoutEffect.Concat(Unsupported).Concat(ReadElsewhere).Contains(key));

    /// <summary>Adds what the settings leave out: first from their service's file, and then from the PG* variables.</summary>
    public static void Complete(Dictionary<string, string> settings, Func<string, string?> variable, Field at)
    {
        if ((settings.GetValueOrDefault("service") ?? variable("PGSERVICE")) is { Length: > 0 } service)
        {
            var stored = ServiceFiles(variable).Where(File.Exists).Select(file => ReadService(file, service))
                .FirstOrDefault(found => found is not null)
                ?? throw at.Error($"no service file defines '{Spelling.Shorten(service)}'. Name the file in PGSERVICEFILE.");
            stored.ForEach(pair => settings.TryAdd(pair[0], pair[1]));
        }

        foreach (var (key, name) in Variables)
        {
            if (variable(name) is { Length: > 0 } value)
                settings.TryAdd(key, value);
        }
    }

    /// <summary>The settings that Npgsql takes, under its names. Those that are already its own pass through.</summary>
    public static IEnumerable<(string Key, string Value)> ForNpgsql(Dictionary<string, string> settings, Field at)
    {
        at.Require(
            settings.GetValueOrDefault("target_session_attrs") is not ("read-only" or "standby"),
            "target_session_attrs asks for a server that takes no writes. Leave it out, or write read-write.");

        // With no file, Npgsql trusts the system's authorities. As in libpq, the host's name is then checked too.
        var trustsSystem = settings.GetValueOrDefault("sslrootcert") is "system";
        foreach (var (key, value) in settings.Where(setting => setting.Value != ""))
        {
            var keyword = key.ToLowerInvariant();
            at.Require(!Unsupported.Contains(keyword), $"PsOrleans cannot check {keyword}. Leave it out.");
            if (WithoutEffect.Contains(keyword) || ReadElsewhere.Contains(keyword) || (trustsSystem && keyword == "sslrootcert"))
                continue;
            yield return (NpgsqlNames.GetValueOrDefault(key, key), keyword == "sslmode" ? value.Replace("-", "") : value);
        }

        if (trustsSystem)
            yield return (NpgsqlNames["sslmode"], "VerifyFull");
    }

    private static string[] ServiceFiles(Func<string, string?> variable) =>
    [
        variable("PGSERVICEFILE") ?? Path.Join(variable("HOME"), ".pg_service.conf"),
        Path.Join(variable("PGSYSCONFDIR") ?? "/etc/postgresql-common", "pg_service.conf"),
    ];

    private static List<string[]>? ReadService(string file, string service)
    {
        var lines = File.ReadLines(file).Select(line => line.Trim()).SkipWhile(line => line != $"[{service}]").ToList();
        var section = lines.Skip(1).TakeWhile(line => !line.StartsWith('['));
        var pairs = section.Where(line => !line.StartsWith('#') && line.Contains('='));
        return lines is [] ? null : [.. pairs.Select(line => line.Split('=', 2, StringSplitOptions.TrimEntries))];
    }
}
