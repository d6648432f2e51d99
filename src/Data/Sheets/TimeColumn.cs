using System.Runtime.InteropServices;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Collects a column of dates, times of day or step numbers.</summary>
internal sealed class TimeColumn
{
    // Past this many different words, each row counts as a time of its own.
    private const int MaxWords = 100_000;

    private readonly Sheet _sheet;
    private readonly bool _hasClockTimes;
    private readonly List<double> _times = [];

    // Where the times are words, the order in which each first appeared.
    private readonly Dictionary<string, int> _words = [];

    // The same times with the month first, from the first that differs until a cell shows which is meant.
    private List<double>? _monthFirst;
    private bool? _dayFirst;
    private (int Line, string Text) _firstAmbiguous;

    private (string? Text, (double, double) Times) _lastDate;

    public TimeColumn(Sheet sheet, int column)
    {
        _sheet = sheet;
        Index = column;
        _dayFirst = sheet.Options.Dialect.DayFirst;
        HasDates = sheet.SampleOf(column).IsDated;
        _hasClockTimes = !HasDates && sheet.SampleOf(column).Mostly(Dates.IsTimeOfDay);
        IsReadable = HasDates || _hasClockTimes || sheet.SampleOf(column).IsNumeric;
    }

    public int Index { get; }

    public string Name => _sheet.Header[Index];

    public TimeUnit? Unit => TimeHeaders.UnitOf(Name);

    public bool HasDates { get; }

    /// <summary>False if it holds words, such as the names of months.</summary>
    public bool IsReadable { get; }

    /// <summary>Whether nothing shows if its dates have the day or the month first.</summary>
    public bool IsAmbiguous => _monthFirst is not null && (Direction(_times) == 0) == (Direction(_monthFirst) == 0);

    /// <summary>Adds the current row's time.</summary>
    public void Add()
    {
        var cell = _sheet.CellAt(Index);
        if (!IsReadable)
        {
            if (_words.Count < MaxWords)
                _words.TryAdd(cell.Text, _words.Count);
            _times.Add(_words.GetValueOrDefault(cell.Text, MaxWords + _times.Count));
            return;
        }

        var (dayFirst, monthFirst) = HasDates ? Date(cell) : Number(cell);
        if (_dayFirst is null && double.IsNaN(dayFirst) != double.IsNaN(monthFirst))
            SettleDateOrder(isDayFirst: double.IsNaN(monthFirst));

        var time = _dayFirst == false ? monthFirst : dayFirst;
        if (double.IsNaN(time))
            throw BadTime(cell.Text, hasOtherReading: !double.IsNaN(dayFirst) || !double.IsNaN(monthFirst));

        if (_dayFirst is null && _monthFirst is null && dayFirst != monthFirst)
        {
            _monthFirst = [.. _times];
            _firstAmbiguous = (_sheet.Line, cell.Text);
        }

        _times.Add(time);
        _monthFirst?.Add(monthFirst);
    }

    /// <summary>Each row's time, with dates in seconds, and words in the order of their first appearance.</summary>
    /// <param name="needsGaps">Whether the gaps matter, or only the order.</param>
    public List<double> Times(bool needsGaps)
    {
        if (_monthFirst is null)
            return _times;

        // If only one of the two readings puts the rows in order, that is the one that was meant.
        return (Direction(_times), Direction(_monthFirst)) switch
        {
            (not 0, 0) => _times,
            (0, not 0) => _monthFirst,
            (not 0 and var one, var other) when one == other && !needsGaps => _times,
            _ => throw AmbiguousDate(),
        };
    }

    /// <summary>Each row's time in seconds, and whether they count from 1970. Null where the numbers only count steps.</summary>
    public (double[]? Seconds, bool AreDates) Seconds()
    {
        var times = Times(needsGaps: true);
        if (HasDates || _hasClockTimes)
            return ([.. times], HasDates);

        var isNamedDate = Unit is TimeUnit.Date or TimeUnit.Day || Name.Contains("date", StringComparison.OrdinalIgnoreCase);
        var dates = NumericDates.Read(times, mayBeSerial: isNamedDate);
        return (dates, dates is not null);
    }

    /// <summary>The seconds that each row's time adds to its date, or null if it is not a time of day.</summary>
    public double[]? SecondsOfDay()
    {
        var unit = Unit switch
        {
            _ when _hasClockTimes => 1,
            TimeUnit.Hour => TimeSpan.SecondsPerHour,
            TimeUnit.Minute => TimeSpan.SecondsPerMinute,
            _ => 0,
        };
        return IsReadable && !HasDates && unit > 0 ? [.. _times.Select(time => time * unit)] : null;
    }

    private static int Direction(List<double> times) => RowOrder.Direction(times.Count, (a, b) => times[a].CompareTo(times[b]));

    // A workbook may have a few dates that lost their format. A long table has each date several times in a row.
    private (double DayFirst, double MonthFirst) Date(SheetCell cell)
    {
        if (cell.Number is { } number && NumericDates.IsSerial(number))
            return (NumericDates.FromSerial(number), NumericDates.FromSerial(number));
        if (cell.Text != _lastDate.Text)
            _lastDate = (cell.Text, Dates.Read(cell.Text));
        return _lastDate.Times;
    }

    private void SettleDateOrder(bool isDayFirst)
    {
        _dayFirst = isDayFirst;
        if (!isDayFirst)
            _monthFirst?.CopyTo(CollectionsMarshal.AsSpan(_times));
        _monthFirst = null;
    }

    // Steps are whole, so 1,000 and 1.000 are both a thousand where the separator allows it.
    private (double, double) Number(SheetCell cell)
    {
        var (point, comma) = _hasClockTimes ? new(Dates.ReadTimeOfDay(cell.Text), double.NaN) : NumberReadings.Of(cell);
        var value = double.IsNaN(point) || (_sheet.Separator == ';' && double.IsInteger(comma)) ? comma : point;
        return (value, value);
    }

    private BadInputException BadTime(string text, bool hasOtherReading)
    {
        var form = hasOtherReading ? $"with the {(_dayFirst == true ? "day" : "month")} first" : "like the others";
        return _sheet.CellError(Index, $"{Quoted.Name(text)} is not a time {form}. Fix it, or remove the row.");
    }

    private BadInputException AmbiguousDate() =>
        _sheet.Error(
            _firstAmbiguous.Line,
            Index,
            $"'{_firstAmbiguous.Text}' may have the day or the month first, and no other row shows which. "
            + "Give --dates day-first or --dates month-first.");
}
