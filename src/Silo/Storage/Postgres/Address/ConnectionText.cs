using System.Data.Common;
using System.Text.RegularExpressions;

namespace PsOrleans.Silo;

/// <summary>
/// Splits a connection into its settings. The grammars are libpq's two, which <c>psql</c> takes, and Npgsql's. Text that fits
/// none gives a <see cref="FormatException"/> or an <see cref="ArgumentException"/>.
/// </summary>
internal static partial class ConnectionText
{
    /// <summary>The settings of a URL, of pairs separated by spaces, or of a database's name. Null for other text.</summary>
    public static Dictionary<string, string>? ReadLibpq(string text)
    {
        if (Url().Match(text) is { Success: true } url)
            return Settings(PairsOfUrl(url));
        if (DatabaseName().IsMatch(text))
            return Settings([("dbname", text)]);
        if (SpacedPairs().Match(text) is not { Success: true } match)
            return null;

        var pairs = match.Groups["key"].Captures.Zip(match.Groups["value"].Captures, (key, value) => (key.Value, value.Value));
        return IsSeparatedBySemicolons([.. pairs]) ? null : Settings(pairs.Select(pair => (pair.Item1, Unquote(pair.Item2))));
    }

    public static Dictionary<string, string> ReadNpgsql(string text)
    {
        var pairs = new DbConnectionStringBuilder { ConnectionString = text };
        return Settings(pairs.Keys.Cast<string>().Select(key => (key, (string)pairs[key])));
    }

    /// <summary>Splits a list such as <c>a:5432,[::1]</c> into its hosts and their ports, which may be empty.</summary>
    public static List<(string Host, string Port)> SplitHosts(string list) =>
    [
        .. list.Split(',').Select(each => HostAndPort().Match(each.Trim()) is { Success: true } match
            ? (match.Groups["host"].Value, match.Groups["port"].Value)
            : (each.Trim(), "")),
    ];

    // A later setting replaces an earlier one.
    private static Dictionary<string, string> Settings(IEnumerable<(string Key, string Value)> pairs)
    {
        var settings = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var (key, value) in pairs)
            settings[key] = value;
        return settings;
    }

    private static IEnumerable<(string Key, string Value)> PairsOfUrl(Match url)
    {
        // A / or @ in a password would end it early, and put the rest in messages as the host or the database.
        if (url.Groups["hosts"].Value.Contains('@') || url.Groups["dbname"].Value.Contains('@'))
            throw new FormatException();

        var hosts = SplitHosts(url.Groups["hosts"].Value);
        (string Key, string Value)[] parts =
        [
            ("host", string.Join(',', hosts.Select(each => each.Host))),
            ("port", hosts.Exists(each => each.Port != "") ? string.Join(',', hosts.Select(each => each.Port)) : ""),
            ("user", url.Groups["user"].Value),
            ("password", url.Groups["password"].Value),
            ("dbname", url.Groups["dbname"].Value),
        ];
        var query = url.Groups["query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries)
            .Select(pair => pair.Split('=', 2) is [var key, var value] ? (Key: key, Value: value) : throw new FormatException());
        return parts.Where(part => part.Value != "").Concat(query)
            .Select(part => (Uri.UnescapeDataString(part.Key), Uri.UnescapeDataString(part.Value)))
            .Select(part => part is ("ssl", "true") ? ("sslmode", "require") : part);
    }

    // To libpq a semicolon is a letter like any other, as in password=a;b.
    private static bool IsSeparatedBySemicolons(List<(string Key, string Value)> pairs)
    {
        var unquoted = pairs.Select(pair => pair.Value).Where(value => !value.StartsWith('\'')).ToList();
        return unquoted.Exists(Separator().IsMatch)
            || (unquoted.Exists(value => value.Contains(';')) && pairs.Exists(pair => !LibpqSettings.IsKeyword(pair.Key)));
    }

    private static string Unquote(string value) => Escape().Replace(value.StartsWith('\'') ? value[1..^1] : value, "$1");

    [GeneratedRegex(
        """
        ^postgres(ql)?://
        ( (?<user>[^@/:?]*) (:(?!\d*\?\w+=) (?<password>[^@/]*))? @ )?
        (?<hosts>[^/?]*) (/(?<dbname>[^?]*))? (\?(?<query>.*))?$
        """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Url();

    [GeneratedRegex(@"^(?>(?<key>\w+)\s*=\s*(?<value>'(\\.|[^'\\])*'|(?!')(\\.|[^\s\\])*)\s*)+$", RegexOptions.ExplicitCapture)]
    private static partial Regex SpacedPairs();

    [GeneratedRegex(@"^(\[(?<host>[^\]]+)\]|(?<host>[^:]*))(:(?<port>[^:]*))?$", RegexOptions.ExplicitCapture)]
    private static partial Regex HostAndPort();

    [GeneratedRegex(@"^\w[\w-]*$")]
    private static partial Regex DatabaseName();

    [GeneratedRegex(@";($|\w+=)")]
    private static partial Regex Separator();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escape();
}
