using System.Globalization;
using System.Text.RegularExpressions;

namespace PsOrleans.Bandits;

/// <summary>
/// Durations and instants as requests spell them. A number with no unit, or a time with no zone, is never guessed at.
/// </summary>
internal static partial class Times
{
    public const double LongestSeconds = 1000 * 365.25 * 86_400;

    private static readonly (double Seconds, string[] Words)[] Units =
    [
        (604_800, ["w", "week", "weeks"]),
        (86_400, ["d", "day", "days"]),
        (3600, ["h", "hr", "hrs", "hour", "hours"]),
        (60, ["m", "min", "mins", "minute", "minutes"]),
        (1, ["s", "sec", "secs", "second", "seconds"]),
        (0.001, ["ms", "millisecond", "milliseconds"]),
    ];

    private static readonly string[] InstantForms =
        [.. from day in "T " from time in (string[])["HH:mm:ss.FFFFFFF", "HH:mm"] select $"yyyy-MM-dd'{day}'{time}zzz"];

    /// <summary>Reads such as "90s", "1h 30m", "2 days" and ISO 8601's "PT10M".</summary>
    public static TimeSpan Duration(string text, Field at)
    {
        // In ISO 8601 an M before the T means months, which have no fixed length.
        var spelt = IsoDuration().Match(text) is { Success: true } iso ? iso.Result("$1$2") : text;
        var parts = DurationParts().Match(spelt);
        var seconds = parts.Groups[1].Captures.Zip(parts.Groups[2].Captures)
            .Select(part => double.Parse(part.First.Value, CultureInfo.InvariantCulture) * SecondsIn(part.Second.Value))
            .DefaultIfEmpty(double.NaN)
            .Sum();
        if (double.IsNaN(seconds))
        {
            throw at.Error(
                $"'{Spelling.Shorten(text)}' is not a duration. Give it with its unit, as in \"90s\", \"10m\" or \"6h\".");
        }

        at.Require(seconds <= LongestSeconds, "the limit is 1,000 years. Give a shorter time.");
        return TimeSpan.FromTicks((long)Math.Round(seconds * TimeSpan.TicksPerSecond));
    }

    /// <summary>Reads RFC 3339, or a date alone for its midnight in UTC.</summary>
    public static DateTimeOffset Instant(string text, Field at)
    {
        var spelt = SurplusDigits().Replace(text.Trim().ToUpperInvariant(), "");
        if (spelt.Length == "yyyy-MM-dd".Length)
            spelt += "T00:00+00:00";
        else if (spelt.EndsWith('Z'))
            spelt = spelt[..^1] + "+00:00";

        return DateTimeOffset.TryParseExact(spelt, InstantForms, CultureInfo.InvariantCulture, default, out var instant)
            ? instant
            : throw at.Error($"'{Spelling.Shorten(text)}' is not a time with a zone. Write one such as 2030-01-31T09:30:00Z.");
    }

    /// <summary>In the largest unit, up to days, that leaves a whole number.</summary>
    public static string Write(TimeSpan duration)
    {
        static double TicksIn(double seconds) => seconds * TimeSpan.TicksPerSecond;
        var (seconds, words) = Units[1..].FirstOrDefault(unit => duration.Ticks % TicksIn(unit.Seconds) == 0, Units[^1]);
        return FormattableString.Invariant($"{duration.Ticks / (decimal)TicksIn(seconds)}{words[0]}");
    }

    private static double SecondsIn(string word) =>
        Units.FirstOrDefault(unit => unit.Words.Contains(word.ToLowerInvariant()), (double.NaN, [])).Seconds;

    [GeneratedRegex(@"^\s*(?:([0-9]{1,20}(?:\.[0-9]{1,20})?)\s*([a-zA-Z]+)\s*){1,6}$")]
    private static partial Regex DurationParts();

    [GeneratedRegex("^P((?:[0-9.]+[WD])*)(?:T((?:[0-9.]+[HMS])+))?$")]
    private static partial Regex IsoDuration();

    [GeneratedRegex(@"(?<=\.[0-9]{7})[0-9]+")]
    private static partial Regex SurplusDigits();
}
