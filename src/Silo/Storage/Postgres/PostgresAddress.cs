using System.Text.RegularExpressions;
using System.Web;
using Npgsql;
using PsOrleans.Bandits;

namespace PsOrleans.Silo;

/// <summary>
/// Where a cluster's database is. Its text may hold a password, so no message repeats any of it but the host and the name.
/// </summary>
internal sealed partial class PostgresAddress
{
    /// <summary>All of the product's tables are in this schema, so that it can share a database.</summary>
    public const string Schema = "psorleans";

    // Given before the user's own settings, which win. A database that does not answer must fail a request soon.
    private const string Defaults =
        "Timeout=4;Command Timeout=10;Cancellation Timeout=-1;Application Name=psorleans;GSS Encryption Mode=Disable;"
        + "Tcp Keepalive=true;";

    // libpq's names, where Npgsql's differ.
    private static readonly Dictionary<string, string> Synonyms = new(StringComparer.OrdinalIgnoreCase)
    {
        ["user"] = "Username",
        ["dbname"] = "Database",
        ["connect_timeout"] = "Timeout",
        ["application_name"] = "Application Name",
        ["channel_binding"] = "Channel Binding",
        ["sslrootcert"] = "Root Certificate",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
    };

    private readonly NpgsqlConnectionStringBuilder _settings = new(Defaults);

    /// <param name="text">A postgres:// URL, Npgsql's Key=Value; pairs, or libpq's pairs separated by spaces.</param>
    /// <param name="place">The option or variable that gave it.</param>
    public PostgresAddress(string text, string place)
    {
        Place = place;
        try
        {
            foreach (var (key, value) in Pairs(text.Trim()))
                Set(key, value);
        }
        catch (Exception error) when (error is ArgumentException or FormatException or OverflowException or InvalidCastException)
        {
            throw Unreadable("it cannot be read, or has a setting that Npgsql does not know");
        }

        if (string.IsNullOrWhiteSpace(_settings.Host) || _settings.Host.Contains('@'))
            throw Unreadable("it names no host");
        _settings.SearchPath = Schema;
    }

    public string Place { get; }

    /// <summary>For a connection that one thread keeps.</summary>
    public string ForSession => $"{_settings.ConnectionString};Pooling=false;Max Auto Prepare=100;Auto Prepare Min Usages=1";

    /// <summary>For Orleans, which opens a connection for every query.</summary>
    public string ForMembership => $"{_settings.ConnectionString};Maximum Pool Size=3;Minimum Pool Size=0";

    public override string ToString() =>
        $"PostgreSQL at {_settings.Host}:{_settings.Port}/{_settings.Database ?? _settings.Username}";

    private static IEnumerable<(string Key, string? Value)> Pairs(string text)
    {
        if (text.Split("://")[0].ToLowerInvariant() is "postgres" or "postgresql")
            return PairsOf(new Uri(text));

        var spaced = SpacedPairs().Match(text).Groups[1].Captures.Select(pair => pair.Value);
        var pairs = new System.Data.Common.DbConnectionStringBuilder
        {
            ConnectionString = spaced.Any() ? string.Join(';', spaced) : text,
        };
        return pairs.Keys.Cast<string>().Select(key => (key, pairs[key] as string));
    }

    private static IEnumerable<(string, string?)> PairsOf(Uri url)
    {
        // A / or # in a password would otherwise end the host early, and put part of the password in messages.
        if (url.Fragment != "" || url.AbsolutePath.Contains('@'))
            throw new FormatException();
        var user = url.UserInfo.Split(':', 2);
        var query = HttpUtility.ParseQueryString(url.Query.Replace("+", "%2B"));
        (string Key, string Value)[] parts =
        [
            ("Host", url.DnsSafeHost), ("Port", url.Port < 0 ? "" : $"{url.Port}"), ("Database", url.AbsolutePath.TrimStart('/')),
            ("Username", user[0]), ("Password", user.ElementAtOrDefault(1) ?? ""),
        ];
        return parts.Where(part => part.Value != "").Select(part => (part.Key, (string?)Uri.UnescapeDataString(part.Value)))
            .Concat(query.AllKeys.Select(key => (key ?? "", query[key])));
    }

    [GeneratedRegex(@"^(?:(\w+=(?:'[^']*'|[^\s;']+))(?:\s+|$))+$")]
    private static partial Regex SpacedPairs();

    private void Set(string key, string? value) =>
        _settings[Synonyms.GetValueOrDefault(key, key)] = key.Equals("sslmode", StringComparison.OrdinalIgnoreCase)
            ? value?.Replace("-", "")
            : value;

    private BadInputException Unreadable(string cause) => new(
        Place, $"{cause}. Write postgres://USER:PASSWORD@HOST:5432/DATABASE, percent-encoded, "
            + "or Host=…;Username=…;Password=…;Database=….");
}
