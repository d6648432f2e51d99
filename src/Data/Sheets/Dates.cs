using System.Globalization;
using System.Text.RegularExpressions;

namespace PsOrleans.Data;

/// <summary>Reads one cell as a moment, in seconds since 1970. One with no offset counts as UTC.</summary>
internal static partial class Dates
{
    public static bool IsDate(string cell) => Read(cell) is not (double.NaN, double.NaN);

    /// <summary>The moment if the day comes before the month, and if it comes after. NaN where it is then no date.</summary>
    public static (double DayFirst, double MonthFirst) Read(string cell)
    {
        if (cell.Length is < 6 or > 64)
            return (double.NaN, double.NaN);

        // The year first, as in ISO 8601, is by far the commonest and needs no pattern.
        if (cell is [_, _, _, _, '-' or '/', ..] && char.IsAsciiDigit(cell[0]) && Parse(cell) is not double.NaN and var iso)
            return (iso, iso);

        cell = Noise().Replace(cell, "").Trim();
        if (Numeric().Match(cell) is { Success: true, Groups: var parts })
        {
            var (first, second, third, time) = (parts[1].Value, parts[3].Value, parts[4].Value, parts[5].Value);
            if (first.Length == 4)
                return Both(Parse($"{first}-{second}-{third}{time}"));
            var year = third.Length == 2 ? $"{(third[0] < '7' ? 20 : 19)}{third}" : third;
            var dayFirst = Parse($"{year}-{second}-{first}{time}");

            // Where dates are written with points, the day comes first.
            return (
                dayFirst,
                parts[2].Value == "." && !double.IsNaN(dayFirst) ? dayFirst : Parse($"{year}-{first}-{second}{time}"));
        }

        if (Compact().Match(cell) is { Success: true } compact)
            return Both(Parse(compact.Result("$1-$2-$3T$4:$5:$6$7")));

        // Without a year, .NET would supply this one.
        return Both(NamedMonthAndYear().IsMatch(cell) || cell is [_, _, _, _, '-', ..] ? Parse(cell) : double.NaN);

        static (double, double) Both(double moment) => (moment, moment);
    }

    private static double Parse(string text) =>
        DateTimeOffset.TryParse(
            text,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal | DateTimeStyles.AllowWhiteSpaces,
            out var moment)
            ? (moment - DateTimeOffset.UnixEpoch).TotalSeconds
            : double.NaN;

    [GeneratedRegex(@"^([0-9]{4}|[0-9]{1,2})([./-]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{1,2}),?([ T].*)?$")]
    private static partial Regex Numeric();

    [GeneratedRegex("^([0-9]{4})([0-9]{2})([0-9]{2})T([0-9]{2})([0-9]{2})([0-9]{2})(.*)$")]
    private static partial Regex Compact();

    [GeneratedRegex(
        @"^(?=.*(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec))(?=.*([0-9]{4}|[0-9]-\w+-[0-9]{2}))",
        RegexOptions.IgnoreCase)]
    private static partial Regex NamedMonthAndYear();

    // What .NET does not read: "1st", "UTC", "Sept" and "at".
    [GeneratedRegex(@"(?<=[0-9])(st|nd|rd|th)\b| ?\bUTC\b|(?<=\bsep)t\b|\bat ", RegexOptions.IgnoreCase)]
    private static partial Regex Noise();
}
