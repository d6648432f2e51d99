using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>
/// Collects what a served log says of its decisions' reward windows. Decisions whose windows had not closed are not a fair
/// sample: their successes are in, and their failures are not.
/// </summary>
internal sealed class WindowColumn
{
    private readonly Sheet _sheet;
    private readonly int _column;
    private readonly bool _isStatus;
    private readonly List<Window> _rows = [];
    private bool _hasDefaults;
    private bool _hasUnknownStatus;

    private WindowColumn(Sheet sheet, int column, bool isStatus)
    {
        _sheet = sheet;
        _column = column;
        _isStatus = isStatus;
    }

    private enum Window : byte
    {
        Open,
        Closed,

        /// <summary>A status does not say whether a rewarded decision's window had closed.</summary>
        Unknown,
    }

    /// <summary>The column <c>windowClosed</c>, or else <c>status</c>, or null if there is neither.</summary>
    public static WindowColumn? Find(Sheet sheet, IReadOnlyCollection<int> among)
    {
        var closed = sheet.Find("windowClosed");
        if (among.Contains(closed) && sheet.SampleOf(closed).Mostly(cell => NumberReadings.Of(cell).Point is 0 or 1))
            return new WindowColumn(sheet, closed, isStatus: false);

        var status = sheet.Find("status");
        return among.Contains(status) ? new WindowColumn(sheet, status, isStatus: true) : null;
    }

    /// <summary>Adds the current row.</summary>
    public void Add()
    {
        var text = _sheet[_column];
        if (!_isStatus)
        {
            _rows.Add(NumberReadings.Of(text).Point == 0 ? Window.Open : Window.Closed);
            return;
        }

        _hasDefaults |= text == "defaulted";
        _hasUnknownStatus |= text is not ("open" or "rewarded" or "defaulted" or "expired" or "late");
        _rows.Add(text switch
        {
            "open" => Window.Open,
            "rewarded" => Window.Unknown,
            _ => Window.Closed,
        });
    }

    /// <summary>The rows to keep, from the earliest to the latest, or null to keep all.</summary>
    /// <param name="order">All rows from the earliest to the latest, or null if that is their order.</param>
    /// <param name="rewards">Each row's reward, or NaN.</param>
    public int[]? FinishedRows(int[]? order, ReadOnlyMemory<double> rewards)
    {
        if (_hasUnknownStatus || !_rows.Contains(Window.Open))
            return null;

        // Statuses with closed windows and no default show an agent that learns nothing from a missing reward.
        var hasClosed = _rows.Contains(Window.Closed);
        if (_isStatus && hasClosed && !_hasDefaults)
            return null;

        var finished = hasClosed ? WithClosedWindows(order ?? Enumerable.Range(0, _rows.Count)).ToArray() : [];
        if (finished.All(row => double.IsNaN(rewards.Span[row])))
        {
            _sheet.Notice(
                "the log shows no reward whose window had closed, so every row is used. "
                + "If only successes are reported, the means are too high: download the log again later.");
            return null;
        }

        _sheet.Notice(
            $"left out {Numbers.Count(_rows.Count - finished.Length, "decision")} whose reward windows had not closed.");
        return finished;
    }

    // Windows close in order of time, so a row that does not say is like the last one that did.
    private IEnumerable<int> WithClosedWindows(IEnumerable<int> order)
    {
        var isClosed = true;
        foreach (var row in order)
        {
            if (_rows[row] != Window.Unknown)
                isClosed = _rows[row] == Window.Closed;
            if (isClosed)
                yield return row;
        }
    }
}
