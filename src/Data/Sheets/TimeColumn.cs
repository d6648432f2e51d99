using System.Globalization;
using System.Runtime.InteropServices;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Collects a column of dates, times of day or step numbers.</summary>
internal sealed class TimeColumn
{
    /// <summary>Numbers from this one up are seconds since 1970 (this is in 1973), or a finer unit, and not steps.</summary>
    public const double SmallestUnixTime = 1e8;

    // A date of eight digits, such as 20240131.
    private const double SmallestCompactDate = 1e7;

    // Spreadsheets count days from 1900. These are in 1927 and 2119.
    private const double SmallestSerialDate = 10_000;
    private const double LargestSerialDate = 80_000;

    private readonly Sheet _sheet;
    private readonly bool _hasClockTimes;
    private readonly bool _isReadable;
    private List<double> _times = [];

    // The same times with the month first, from the first that differs until a cell shows which is meant.
    private List<double>? _monthFirst;
    private bool? _dayFirst;
    private (int Line, string Text) _firstAmbiguous;

    public TimeColumn(Sheet sheet, int column, Dialect dialect)
    {
        _sheet = sheet;
        Index = column;
        _dayFirst = dialect.DayFirst;
        HasDates = sheet.Mostly(column, Dates.IsDate);
        _hasClockTimes = !HasDates && sheet.Mostly(column, cell => !double.IsNaN(ClockTime(cell)));
        _isReadable = HasDates || _hasClockTimes || sheet.Mostly(column, SheetValue.IsNumber);
    }

    public int Index { get; }

    public string Name => _sheet.Header[Index];

    public bool HasDates { get; }

    /// <summary>Adds the current row's time.</summary>
    public void Add()
    {
        if (!_isReadable)
            return;
        var text = _sheet[Index];
        var (dayFirst, monthFirst) = HasDates ? Dates.Read(text) : Number(text);
        if (_dayFirst is null && double.IsNaN(dayFirst) != double.IsNaN(monthFirst))
            SettleDateOrder(isDayFirst: double.IsNaN(monthFirst));

        var time = _dayFirst == false ? monthFirst : dayFirst;
        if (double.IsNaN(time))
            throw BadTime(text, hasOtherReading: !double.IsNaN(dayFirst) || !double.IsNaN(monthFirst));

        if (_dayFirst is null && _monthFirst is null && dayFirst != monthFirst)
        {
            _monthFirst = [.. _times];
            _firstAmbiguous = (_sheet.Line, text);
        }

        _times.Add(time);
        _monthFirst?.Add(monthFirst);
    }

    /// <summary>Forgets all rows but these.</summary>
    public void KeepRows(int[] rows)
    {
        if (!_isReadable)
            return;
        _times = [.. rows.Select(row => _times[row])];
        if (_monthFirst is { } monthFirst)
            _monthFirst = [.. rows.Select(row => monthFirst[row])];
    }

    /// <summary>Each row's time, with dates in seconds, or null if the column holds words.</summary>
    /// <param name="exact">Whether the gaps matter, or only the order.</param>
    public List<double>? Times(bool exact)
    {
        if (_monthFirst is null)
            return _isReadable ? _times : null;

        // If only one of the two readings puts the rows in order, that is the one that was meant.
        static int Direction(List<double> times) => RowOrder.Direction(times.Count, (a, b) => times[a].CompareTo(times[b]));
        return (Direction(_times), Direction(_monthFirst)) switch
        {
            (not 0, 0) => _times,
            (0, not 0) => _monthFirst,
            (not 0 and var one, var other) when one == other && !exact => _times,
            _ => throw AmbiguousDate(),
        };
    }

    /// <summary>The average seconds from one row to the next, or null if the column holds no dates or times.</summary>
    public double? SecondsPerRow()
    {
        if (Times(exact: true) is not { Count: > 1 } times)
            return null;
        var seconds = SecondsBetween(times.Min(), times.Max());
        return seconds > 0 ? seconds / (times.Count - 1) : null;
    }

    private static double ClockTime(string text)
    {
        if (text.Contains(':') && TimeOnly.TryParse(text, CultureInfo.InvariantCulture, out var time))
            return time.ToTimeSpan().TotalSeconds;
        return text is "24:00" or "24:00:00" ? TimeSpan.SecondsPerDay : double.NaN;
    }

    private static double ReadCompactDate(double number) => Dates.Read($"{number:0}T000000").DayFirst;

    // NaN where the numbers only count steps.
    private double SecondsBetween(double first, double last)
    {
        if (HasDates || _hasClockTimes)
            return last - first;
        if (first >= SmallestUnixTime)
        {
            // Unix times come in seconds, milliseconds, microseconds and nanoseconds.
            var unitsPerSecond = Math.Pow(1000, Math.Floor(Math.Log(first / SmallestUnixTime, 1000)));
            return (last - first) / unitsPerSecond;
        }

        if (first >= SmallestCompactDate)
            return ReadCompactDate(last) - ReadCompactDate(first);
        if (first >= SmallestSerialDate && last < LargestSerialDate && Name.Contains("date", StringComparison.OrdinalIgnoreCase))
            return (last - first) * TimeSpan.SecondsPerDay;
        return double.NaN;
    }

    private void SettleDateOrder(bool isDayFirst)
    {
        _dayFirst = isDayFirst;
        if (!isDayFirst)
            _monthFirst?.CopyTo(CollectionsMarshal.AsSpan(_times));
        _monthFirst = null;
    }

    // Steps are whole, so 1,000 and 1.000 are both a thousand where the separator allows it.
    private (double, double) Number(string text)
    {
        var (point, comma) = _hasClockTimes ? (ClockTime(text), double.NaN) : SheetValue.Number(text);
        var value = double.IsNaN(point) || (_sheet.Separator == ';' && double.IsInteger(comma)) ? comma : point;
        return (value, value);
    }

    private BadInputException BadTime(string text, bool hasOtherReading)
    {
        var form = hasOtherReading ? $"with the {(_dayFirst == true ? "day" : "month")} first" : "like the others";
        return _sheet.Error(_sheet.Line, Index, $"'{Spelling.Shorten(text)}' is no time {form}. Fix it, or remove the row.");
    }

    private BadInputException AmbiguousDate() =>
        _sheet.Error(
            _firstAmbiguous.Line,
            Index,
            $"'{_firstAmbiguous.Text}' may have the day or the month first, and no other row shows which. "
            + "Give --dates day-first or --dates month-first.");
}
