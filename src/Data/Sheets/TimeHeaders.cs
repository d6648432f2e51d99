using System.Text.RegularExpressions;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Finds a sheet's time columns.</summary>
internal static partial class TimeHeaders
{
    private const string Hour = "hour|^hr$";
    private const string Time = "time";

    // Patterns for the headers of each unit, from the coarsest to the finest.
    private static readonly string[] Units = ["year|^yr$", "month|^mo$", "week", "day|^dy$", "date", Hour, Time, "minute"];

    /// <summary>Whether a header is a usual name for time, such as "date", "hour_utc" or "Start time".</summary>
    public static bool IsName(string header) => Name().IsMatch(header);

    /// <summary>Whether the user has said that there is no time column.</summary>
    public static bool AreDisabled(Sheet sheet, Dialect dialect) =>
        Spelling.Fold(dialect.TimeColumn ?? "") == "none" && sheet.Find("none") < 0;

    /// <summary>
    /// The columns that order the rows, from the coarsest to the finest, as in year and month or date and hour.
    /// </summary>
    /// <param name="sheet">The sheet.</param>
    /// <param name="named">The columns that count as times by their headers.</param>
    /// <param name="dialect">If it names a time column, that is the only key.</param>
    /// <param name="among">The columns that may hold dates; by default all.</param>
    public static List<TimeColumn> SortKeys(Sheet sheet, IEnumerable<int> named, Dialect dialect, List<int>? among = null)
    {
        if (AreDisabled(sheet, dialect))
            return [];
        var keys = dialect.TimeColumn is { } chosen ? [sheet.Require(chosen, "--time")] : InferSortKeys(sheet, [.. named], among);
        return [.. keys.Select(column => new TimeColumn(sheet, column, dialect))];
    }

    public static IEnumerable<int> DateColumns(Sheet sheet) => sheet.Columns.Where(column => sheet.Mostly(column, Dates.IsDate));

    private static IEnumerable<int> InferSortKeys(Sheet sheet, List<int> named, List<int>? among)
    {
        var units = named.Where(column => Unit(column) >= 0).OrderBy(Unit).ToList();
        var dated = DateColumns(sheet)
            .Where(column => among is null || among.Contains(column))
            .Where(column => IsName(sheet.Header[column]) || named.Count == 0 || IsInOrder(sheet, column))
            .OrderBy(column => !IsName(sheet.Header[column]))
            .ToList();
        if (dated.Count > 0)
            return [dated[0], .. units.Except(dated).Where(IsWithinDay)];
        return units.Count > 0 ? units : named.OrderBy(column => sheet.Header[column] == "").Take(1);

        int Unit(int column) =>
            Array.FindIndex(Units, unit => Regex.IsMatch(sheet.Header[column], unit, RegexOptions.IgnoreCase));

        // Beside a date, plain numbers under "time" are more likely durations.
        bool IsWithinDay(int column) => Unit(column) >= Array.IndexOf(Units, Hour)
            && (Units[Unit(column)] != Time || !sheet.Mostly(column, SheetValue.IsNumber));
    }

    // Dates under another name, such as when a user signed up, count as the rows' times only if they are in order.
    private static bool IsInOrder(Sheet sheet, int column)
    {
        var dates = sheet.Sample.Select(row => Dates.Read(row.ElementAtOrDefault(column) ?? "")).ToList();
        return RowOrder.Direction(dates.Count, (a, b) => dates[a].DayFirst.CompareTo(dates[b].DayFirst)) != 0
            || RowOrder.Direction(dates.Count, (a, b) => dates[a].MonthFirst.CompareTo(dates[b].MonthFirst)) != 0;
    }

    [GeneratedRegex(
        """
        ^( t | ts | ds | dt | step | round | period | row | index | unnamed:\s0 | timestep | unix | epoch | datum | zeit | fecha
         | year | month | week | day | hour | minute | yr | mo | dy | hr
         | (created|updated|recorded|logged)[\s_-]?at
         | ((start|end|event|unix|epoch|local|utc|date)[\s_-]?)? (time|date|timestamp) )
        ( [\s_-] (utc|local|id|no|number|index|s|ms|start) | \s?[(\[].*[)\]] )?$
        """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Name();
}
