using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using PsOrleans.Bandits;

namespace PsOrleans.Cli;

/// <summary>Collects a column of dates or step numbers, and says in which order its rows happened.</summary>
internal sealed partial class TimeColumn
{
    private readonly Sheet _sheet;
    private readonly int _column;
    private readonly bool _hasDates;
    private readonly bool _isReadable;
    private readonly List<double> _times = [];

    // The same times with the month first, from the first that differs until a cell shows which is meant.
    private List<double>? _monthFirst;
    private bool? _dayFirst;
    private (int Line, string Text) _firstUndecided;

    public TimeColumn(Sheet sheet, int column, Dialect dialect)
    {
        (_sheet, _column, _dayFirst) = (sheet, column, dialect.DayFirst);
        var cells = SampleOf(sheet, column);
        _hasDates = HoldsDates(sheet, column);
        _isReadable = _hasDates || 2 * cells.Count(SheetValue.IsNumber) > cells.Count;
    }

    /// <summary>Whether a header is a usual name for time, such as "date", "hour_utc" or "Start time".</summary>
    public static bool IsName(string header) => Name().IsMatch(header);

    public static bool HoldsDates(Sheet sheet, int column) => SampleOf(sheet, column) is var cells && 2 * cells.Count(Dates.IsDate) > cells.Count;

    /// <summary>Adds the current row's time.</summary>
    public void Add()
    {
        if (!_isReadable)
            return;
        var text = _sheet[_column];
        var (dayFirst, monthFirst) = _hasDates ? Dates.Read(text) : Number(text);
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
            var like = double.IsNaN(dayFirst) && double.IsNaN(monthFirst) ? "like the others" : $"with the {(_dayFirst == true ? "day" : "month")} first";
            throw _sheet.Error(_sheet.Line, _column, $"'{Spelling.Shorten(text)}' is no time {like}. Mend it, or remove the row.");
        }

        if (_dayFirst is null && _monthFirst is null && dayFirst != monthFirst)
            (_monthFirst, _firstUndecided) = ([.. _times], (_sheet.Line, text));
        _times.Add(time);
        _monthFirst?.Add(monthFirst);
    }

    /// <summary>The rows from the earliest to the latest, or null if they stand so or their times do not tell.</summary>
    public int[]? Order(Action<string> notice)
    {
        var name = $"{_sheet.Path}, column '{Spelling.Shorten(_sheet.Header[_column])}'";
        if (!_isReadable)
        {
            notice($"{name}: these are no dates or numbers, so the rows are taken in the file's order.");
            return null;
        }

        var direction = Direction(_times);
        if (_monthFirst is not null && Direction(_monthFirst) is var other && (direction == 0 || other != direction))
        {
            // Of two readings, one that puts the rows in order is the one that was meant.
            direction = direction * other == 0 && direction != other ? direction + other : throw Undecided();
        }

        if (direction > 0)
            return null;
        var rows = Enumerable.Range(0, _times.Count);
        if (direction < 0)
            return [.. rows.Reverse()];
        if (!_hasDates && _times.Max() < 1e9 && _times.Distinct().Count() < _times.Count)
        {
            notice($"{name}: its numbers come round again, so the rows are taken in the file's order.");
            return null;
        }

        notice($"{name}: the rows were out of order, and were sorted by it.");
        return [.. rows.OrderBy(row => _times[row])];
    }

    private static List<string> SampleOf(Sheet sheet, int column) =>
        [.. sheet.Sample.Select(cells => column < cells.Length ? cells[column] : "").Where(cell => !SheetValue.IsMissing(cell))];

    // Steps are whole, so 1,000 and 1.000 are both a thousand where the separator allows it.
    private (double, double) Number(string text)
    {
        var (point, comma) = SheetValue.Number(text);
        var value = double.IsNaN(point) || (_sheet.Separator == ';' && double.IsInteger(comma)) ? comma : point;
        return (value, value);
    }

    // 1 if the times never fall, -1 if they never rise, and otherwise 0.
    private static int Direction(List<double> times)
    {
        bool rises = false, falls = false;
        for (var i = 1; i < times.Count; i++)
            (rises, falls) = (rises || times[i] > times[i - 1], falls || times[i] < times[i - 1]);
        return !falls ? 1 : !rises ? -1 : 0;
    }

    private BadInputException Undecided() => _sheet.Error(
        _firstUndecided.Line,
        _column,
        $"'{_firstUndecided.Text}' may have the day or the month first, and no other row shows which. Give --dates day-first or --dates month-first.");

    [GeneratedRegex(
        """
        ^( t | ts | ds | dt | step | round | period | row | index | unnamed:\s0 | timestep | unix | epoch | datum | zeit | fecha
         | year | month | week | day | hour | minute | (created|updated|recorded|logged)[\s_-]?at
         | ((start|end|event|unix|epoch|local|utc|date)[\s_-]?)? (time|date|timestamp) )
        ( [\s_-] (utc|local|id|no|number|index|s|ms|start) | \s?[(\[].*[)\]] )?$
        """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Name();
}
