namespace PsOrleans.Data;

/// <summary>Rows grouped by equal times.</summary>
/// <param name="OfRow">Each row's period. Periods count from 0, in order of time.</param>
/// <param name="FirstRows">A row of each period.</param>
internal sealed record Periods(int[] OfRow, int[] FirstRows)
{
    public int Count => FirstRows.Length;

    public static Periods One(int rows) => new(new int[rows], [0]);
}

/// <summary>When a file's steps were.</summary>
/// <param name="Dates">Each step's seconds since 1970, in order. Empty if the file has no dates.</param>
/// <param name="SecondsPerStep">The average gap, or null if the file has no dates or times of day.</param>
internal readonly record struct StepTimes(ReadOnlyMemory<double> Dates, double? SecondsPerStep);

/// <summary>Collects the rows' times, from the columns that hold them.</summary>
/// <param name="sheet">The sheet.</param>
/// <param name="columns">Its time columns, from the coarsest to the finest.</param>
internal sealed class Timeline(Sheet sheet, IReadOnlyList<TimeColumn> columns)
{
    private const int FirstYearOfFourDigits = 1000;

    private int _rows;

    public IReadOnlyList<TimeColumn> Columns => columns;

    public bool IsEmpty => columns.Count == 0;

    /// <summary>The rows from the earliest to the latest, with equal times in the file's order.</summary>
    public int[] Sorted => field ??= [.. Enumerable.Range(0, _rows).Order(Comparer<int>.Create(Compare))];

    /// <summary>1 if the rows never go back in time, -1 if they never go forward, and otherwise 0.</summary>
    public int Direction => RowOrder.Direction(_rows, Compare);

    // Words that follow a date, such as a weekday, say nothing more of the order.
    private List<double>[] Keys => field ??=
        [.. columns.Where(column => column.IsReadable || !columns[0].HasDates).Select(column => column.Times(needsGaps: false))];

    /// <summary>Adds the current row's time.</summary>
    public void Add()
    {
        _rows++;
        for (var column = 0; column < columns.Count; column++)
            columns[column].Add();
    }

    /// <summary>Compares two rows by their times. Times in words stand in the order in which they first appear.</summary>
    public int Compare(int first, int second)
    {
        foreach (var times in Keys)
        {
            if (times[first] != times[second])
                return times[first].CompareTo(times[second]);
        }

        return 0;
    }

    /// <summary>The rows from the earliest to the latest, or null if they are to keep their order.</summary>
    public int[]? Order() => RowOrder.Of(sheet, this, _rows);

    /// <summary>Says how periods were ordered, if their times are words.</summary>
    public void ReportWords()
    {
        if (columns.FirstOrDefault(column => !column.IsReadable) is { } words && !columns[0].HasDates)
        {
            sheet.ColumnNotice(
                words.Index, "these are not dates or numbers, so the one that comes first is taken to be the earliest.");
        }
    }

    public Periods FindPeriods()
    {
        var ofRow = new int[_rows];
        List<int> firstRows = [];
        foreach (var row in Direction > 0 ? Enumerable.Range(0, _rows) : Sorted)
        {
            if (firstRows.Count == 0 || Compare(firstRows[^1], row) != 0)
                firstRows.Add(row);
            ofRow[row] = firstRows.Count - 1;
        }

        return new Periods(ofRow, [.. firstRows]);
    }

    /// <param name="rows">Each step's row, or null if each row is a step.</param>
    public StepTimes TimesOf(IReadOnlyList<int>? rows)
    {
        // Only a fit must stop if the dates can be read in two ways. The other uses can do without them.
        var needsGaps = sheet.Options.Use == DataUse.Fit;
        if (IsEmpty || !columns[0].IsReadable || (columns[0].IsAmbiguous && !needsGaps))
            return default;
        var (seconds, areDates) = Seconds();
        if (seconds is null)
            return default;
        if (rows is not null)
            seconds = [.. rows.Select(row => seconds[row])];

        var span = seconds.Max() - seconds.Min();
        var areInOrder = RowOrder.Direction(seconds.Length, (a, b) => seconds[a].CompareTo(seconds[b])) > 0;
        return new StepTimes(areDates && areInOrder ? seconds : default, span > 0 ? span / (seconds.Length - 1) : null);
    }

    /// <summary>The columns, as the summary of the input names them.</summary>
    public IEnumerable<ColumnRole> Roles() => ColumnRole.Of(sheet, "time", columns.Select(column => (int?)column.Index));

    private static bool IsWithinDay(double seconds) => seconds is >= 0 and <= TimeSpan.SecondsPerDay;

    // A date with its time of day in other columns is added up.
    private (double[]? Seconds, bool AreDates) Seconds()
    {
        var (seconds, areDates) = CalendarDates() is { } dates ? (dates, true) : columns[0].Seconds();
        if (seconds is null || !areDates || !Array.TrueForAll(seconds, time => time % TimeSpan.SecondsPerDay == 0))
            return (seconds, areDates);
        foreach (var column in columns.Skip(1))
        {
            if (column.SecondsOfDay() is { } more && Array.TrueForAll(more, IsWithinDay))
                seconds = [.. seconds.Zip(more, (date, time) => date + time)];
        }

        return (seconds, true);
    }

    // Null unless the columns are a year, a month and perhaps a day, all of them valid.
    private double[]? CalendarDates()
    {
        List<double>? Of(TimeUnit unit) =>
            columns.FirstOrDefault(column => column.Unit == unit && column is { IsReadable: true, HasDates: false })
                ?.Times(needsGaps: true);
        if (Of(TimeUnit.Year) is not { } years || Of(TimeUnit.Month) is not { } months)
            return null;
        var days = Of(TimeUnit.Day);
        var dates = new double[_rows];
        for (var row = 0; row < dates.Length; row++)
            dates[row] = Dates.Read($"{years[row]}-{months[row]}-{days?[row] ?? 1}").DayFirst;
        return years.Min() < FirstYearOfFourDigits || dates.Contains(double.NaN) ? null : dates;
    }
}
