using System.Text.RegularExpressions;

namespace PsOrleans.Data;

/// <summary>What a time column's header says that it counts, from the coarsest unit to the finest.</summary>
internal enum TimeUnit
{
    Year,
    Month,
    Week,
    Day,
    Date,
    Hour,
    Time,
    Minute,
}

/// <summary>Finds a sheet's time columns.</summary>
internal static partial class TimeHeaders
{
    // A pattern for the headers of each unit.
    private static readonly string[] UnitPatterns =
        ["year|^yr$", "month|^mo$", "week", "day|^dy$", "date", "hour|^hr$", "time", "minute"];

    /// <summary>Whether a header is a usual name for time, such as "date", "hour_utc" or "Start time".</summary>
    public static bool IsName(string header) => Name().IsMatch(header);

    public static TimeUnit? UnitOf(string header) =>
        Array.FindIndex(UnitPatterns, unit => Regex.IsMatch(header, unit, RegexOptions.IgnoreCase)) is >= 0 and var index
            ? (TimeUnit)index
            : null;

    /// <summary>
    /// The columns that order the rows, from the coarsest to the finest, as in year and month or date and hour. If the user
    /// named one, it is the only one.
    /// </summary>
    /// <param name="sheet">The sheet.</param>
    /// <param name="named">The columns that count as times by their headers.</param>
    /// <param name="among">The columns that may hold dates.</param>
    public static Timeline Find(Sheet sheet, IEnumerable<int> named, IEnumerable<int> among)
    {
        var chosen = sheet.Options.Dialect.TimeColumn;
        if (sheet.MeansNone(chosen))
            return new Timeline(sheet, []);
        var keys = chosen is null ? InferSortKeys(sheet, [.. named], among) : [sheet.Require(chosen, "--time")];
        return new Timeline(sheet, [.. keys.Select(column => new TimeColumn(sheet, column))]);
    }

    /// <summary>The same, where a time may stand in any column but those that have other roles.</summary>
    public static Timeline FindBeside(Sheet sheet, IEnumerable<int> used)
    {
        var others = sheet.Columns.Except(used).ToList();
        var named = others.Where(column => IsName(sheet.Header[column]) && !sheet.SampleOf(column).IsEmpty);
        return Find(sheet, named, others);
    }

    private static IEnumerable<int> InferSortKeys(Sheet sheet, List<int> named, IEnumerable<int> among)
    {
        var units = named.Where(column => Unit(column) is not null).OrderBy(Unit).ToList();
        var dated = among.Where(column => sheet.SampleOf(column).IsDated)
            .Where(column => IsName(sheet.Header[column]) || named.Count == 0 || IsInOrder(sheet, column))
            .OrderBy(column => !IsName(sheet.Header[column]))
            .ThenBy(column => Reporting().IsMatch(sheet.Header[column]))
            .ToList();
        if (dated.Count > 0)
            return [dated[0], .. units.Except(dated).Where(IsWithinDay)];
        return units.Count > 0 ? units : named.OrderBy(column => sheet.Header[column] == "").Take(1);

        TimeUnit? Unit(int column) => UnitOf(sheet.Header[column]);

        // Beside a date, plain numbers under "time" are more likely durations.
        bool IsWithinDay(int column) =>
            Unit(column) >= TimeUnit.Hour && (Unit(column) != TimeUnit.Time || !sheet.SampleOf(column).IsNumeric);
    }

    // Dates under another name, such as when a user signed up, count as the rows' times only if they are in order.
    private static bool IsInOrder(Sheet sheet, int column)
    {
        var dates = sheet.SampleOf(column).Cells.Select(Dates.Read).ToList();
        return RowOrder.Direction(dates.Count, (a, b) => dates[a].DayFirst.CompareTo(dates[b].DayFirst)) != 0
            || RowOrder.Direction(dates.Count, (a, b) => dates[a].MonthFirst.CompareTo(dates[b].MonthFirst)) != 0;
    }

    // An ad export gives the range of the whole report beside each row's own day.
    [GeneratedRegex("^reporting", RegexOptions.IgnoreCase)]
    private static partial Regex Reporting();

    [GeneratedRegex(
        """
        ^( t | ts | ds | dt | step | round | period | row | index | unnamed:\s0 | timestep | unix | epoch | datum | zeit | fecha
         | year | month | week | day | hour | minute | yr | mo | dy | hr
         | (created|updated|recorded|logged)[\s_-]?at
         | ((start|end|event|unix|epoch|local|utc|date)[\s_-]?)? (time|date|timestamp)
         | (time|weeks|days|hours|minutes|seconds)[\s_-]?(since|from)[\s_-]?(start|launch)
         | reporting[\s_-]starts )
        ( [\s_-] (utc|local|id|no|number|index|s|ms|start) | \s?[(\[].*[)\]] )?$
        """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Name();
}
