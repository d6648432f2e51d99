using System.Globalization;
using System.Text.RegularExpressions;

namespace PsOrleans.Data;

/// <summary>Reads one cell as a date and time, in seconds since 1970. One with no offset counts as UTC.</summary>
internal static partial class Dates
{
    private const int MinLength = 6;
    private const int MaxLength = 64;

    // A year of two digits is in the 1900s from 70 on, and otherwise in the 2000s.
    private const char FirstDecadeOf1900s = '7';

    public static bool IsDate(string cell) => Read(cell) is not (double.NaN, double.NaN);

    public static bool IsTimeOfDay(string cell) => !double.IsNaN(ReadTimeOfDay(cell));

    /// <summary>The seconds since midnight, or NaN.</summary>
    public static double ReadTimeOfDay(string cell)
    {
        if (cell.Contains(':') && TimeOnly.TryParse(cell, CultureInfo.InvariantCulture, out var time))
            return time.ToTimeSpan().TotalSeconds;
        return cell is "24:00" or "24:00:00" ? TimeSpan.SecondsPerDay : double.NaN;
    }

    /// <summary>The time if the day comes before the month, and if it comes after. NaN where it is then not a date.</summary>
    public static (double DayFirst, double MonthFirst) Read(string cell)
    {
        if (cell.Length is < MinLength or > MaxLength)
            return Both(double.NaN);

        // The year first, as in ISO 8601, is by far the commonest and needs no pattern.
        if (cell is [_, _, _, _, '-' or '/', ..] && char.IsAsciiDigit(cell[0]) && Parse(cell) is not double.NaN and var iso)
            return Both(iso);

        cell = UnsupportedWords().Replace(cell, "").Trim();
        if (Numeric().Match(cell) is { Success: true } numeric)
            return ReadNumeric(numeric.Groups);
        if (Compact().Match(cell) is { Success: true } compact)
            return Both(Parse(compact.Result("$1-$2-$3T$4:$5:$6$7")));

        // Without a year, .NET would supply this one.
        return Both(NamedMonthAndYear().IsMatch(cell) || cell is [_, _, _, _, '-', ..] ? Parse(cell) : double.NaN);
    }

    private static (double DayFirst, double MonthFirst) ReadNumeric(GroupCollection parts)
    {
        var first = parts[1].Value;
        var separator = parts[2].Value;
        var second = parts[3].Value;
        var third = parts[4].Value;
        var time = parts[5].Value;
        if (first.Length == 4)
            return Both(Parse($"{first}-{second}-{third}{time}"));

        var year = third.Length == 2 ? $"{(third[0] < FirstDecadeOf1900s ? 20 : 19)}{third}" : third;
        var dayFirst = Parse($"{year}-{second}-{first}{time}");

        // Where dates are written with points, the day comes first.
        if (separator == "." && !double.IsNaN(dayFirst))
            return Both(dayFirst);
        return (dayFirst, Parse($"{year}-{first}-{second}{time}"));
    }

    private static (double DayFirst, double MonthFirst) Both(double time) => (time, time);

    private static double Parse(string text) =>
        DateTimeOffset.TryParse(
            text,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal | DateTimeStyles.AllowWhiteSpaces,
            out var time)
            ? (time - DateTimeOffset.UnixEpoch).TotalSeconds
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
    private static partial Regex UnsupportedWords();
}
