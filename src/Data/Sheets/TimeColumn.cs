using System.Globalization;
using System.Runtime.InteropServices;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Collects a column of dates, times of day or step numbers.</summary>
internal sealed class TimeColumn
{
    /// <summary>Numbers from this one up are seconds since 1970 (this is in 1973), or a finer unit, and not steps.</summary>
    public const double SmallestUnixTime = 1e8;

    private readonly Sheet _sheet;
    private readonly bool _hasClockTimes;
    private readonly bool _isReadable;
    private readonly List<double> _times = [];

    // The same times with the month first, from the first that differs until a cell shows which is meant.
    private List<double>? _monthFirst;
    private bool? _dayFirst;
    private (int Line, string Text) _firstUndecided;

    public TimeColumn(Sheet sheet, int column, Dialect dialect)
    {
        (_sheet, Index, _dayFirst) = (sheet, column, dialect.DayFirst);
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
        {
            _dayFirst = double.IsNaN(monthFirst);
            if (_dayFirst == false)
                _monthFirst?.CopyTo(CollectionsMarshal.AsSpan(_times));
            _monthFirst = null;
        }

        var time = _dayFirst == false ? monthFirst : dayFirst;
        if (double.IsNaN(time))
        {
            var like =
                double.IsNaN(dayFirst) && double.IsNaN(monthFirst)
                    ? "like the others"
                    : $"with the {(_dayFirst == true ? "day" : "month")} first";
            throw _sheet.Error(
                _sheet.Line,
                Index,
                $"'{Spelling.Shorten(text)}' is no time {like}. Mend it, or remove the row.");
        }

        if (_dayFirst is null && _monthFirst is null && dayFirst != monthFirst)
            (_monthFirst, _firstUndecided) = ([.. _times], (_sheet.Line, text));
        _times.Add(time);
        _monthFirst?.Add(monthFirst);
    }

    /// <summary>Each row's time, with dates in seconds, or null if the column holds words.</summary>
    /// <param name="exact">Whether the gaps matter, or only the order.</param>
    public List<double>? Times(bool exact)
    {
        if (_monthFirst is null)
            return _isReadable ? _times : null;

        // Of two readings, one that alone puts the rows in order is the one that was meant.
        static int Direction(List<double> times) => RowOrder.Direction(times.Count, (a, b) => times[a].CompareTo(times[b]));
        return (Direction(_times), Direction(_monthFirst)) switch
        {
            (not 0, 0) => _times,
            (0, not 0) => _monthFirst,
            (not 0 and var one, var other) when one == other && !exact => _times,
            _ => throw Undecided(),
        };
    }

    /// <summary>The average seconds from one row to the next, or null if the column does not hold moments.</summary>
    public double? SecondsPerRow()
    {
        if (Times(exact: true) is not { Count: > 1 } times)
            return null;
        var (first, last) = (times.Min(), times.Max());
        static double Compact(double number) => Dates.Read($"{number:0}T000000").DayFirst;
        var seconds = HasDates || _hasClockTimes ? last - first

            // Unix times come in seconds and in thousandths, millionths and billionths of one.
            : first >= SmallestUnixTime ? (last - first) / Math.Pow(1000, Math.Floor(Math.Log(first / SmallestUnixTime, 1000)))
            : first >= 1e7 ? Compact(last) - Compact(first)

            // Spreadsheets count days from 1900.
            : first >= 10_000 && last < 80_000 && Name.Contains("date", StringComparison.OrdinalIgnoreCase)
                ? (last - first) * 86_400
            : double.NaN;
        return seconds > 0 ? seconds / (times.Count - 1) : null;
    }

    private static double ClockTime(string text) =>
        text.Contains(':') && TimeOnly.TryParse(text, CultureInfo.InvariantCulture, out var time) ? time.ToTimeSpan().TotalSeconds
        : text is "24:00" or "24:00:00" ? 86_400
        : double.NaN;

    // Steps are whole, so 1,000 and 1.000 are both a thousand where the separator allows it.
    private (double, double) Number(string text)
    {
        var (point, comma) = _hasClockTimes ? (ClockTime(text), double.NaN) : SheetValue.Number(text);
        var value = double.IsNaN(point) || (_sheet.Separator == ';' && double.IsInteger(comma)) ? comma : point;
        return (value, value);
    }

    private BadInputException Undecided() =>
        _sheet.Error(
            _firstUndecided.Line,
            Index,
            $"'{_firstUndecided.Text}' may have the day or the month first, and no other row shows which. "
            + "Give --dates day-first or --dates month-first.");
}
