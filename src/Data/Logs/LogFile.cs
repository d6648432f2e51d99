using System.Buffers;
using System.Runtime.InteropServices;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Reads a log: a row for each play, with its arm, its reward and perhaps its probability.</summary>
internal sealed class LogFile
{
    // Its inverse weights a reward, and must stay within the limit on rewards.
    private const double MinProbability = 1 / Limits.Reward;

    private readonly Sheet _sheet;
    private readonly LogColumns _columns;
    private readonly bool _skipsBadRows;
    private readonly Action<string> _notice;

    // Each arm's id is its position in the order of first appearance.
    private readonly Dictionary<string, int> _armIds = [];
    private readonly ArrayBufferWriter<int> _played = new();
    private readonly ArrayBufferWriter<double> _probabilities = new();
    private readonly NumberList _rewards;
    private readonly List<TimeColumn> _times;
    private readonly OfferColumn? _offers;
    private readonly WindowColumn? _windows;

    /// <summary>Reads the sheet to its end.</summary>
    public LogFile(Sheet sheet, LogColumns columns, Dialect dialect, bool skipsBadRows, Action<string> notice)
    {
        _sheet = sheet;
        _columns = columns;
        _skipsBadRows = skipsBadRows;
        _notice = notice;
        _rewards = new NumberList(sheet, dialect.DecimalMark);

        var others = sheet.Columns.Except([columns.Arm, columns.Reward, columns.Probability ?? -1]).ToList();
        _times = TimeHeaders.SortKeys(sheet, others.Where(column => TimeHeaders.IsName(sheet.Header[column])), dialect, others);
        var offered = sheet.Find("offered");
        if (columns.Probability is not null && offered >= 0)
            _offers = new OfferColumn(sheet, offered, GetOrAddArm);
        _windows = WindowColumn.Find(sheet, others);

        while (sheet.Read())
            AddRow();
        Log = Finish();
    }

    public PlayLog Log { get; }

    public TimeColumn? Time => _times.FirstOrDefault();

    public int Skipped { get; private set; }

    // At most one reading of a cell lies in (0, 1], so a probability never needs the file's decimal mark.
    private static double ParseProbability(string text) => SheetValue.Number(text) switch
    {
        ( > 0 and <= 1 and var point, _) => point,
        (_, > 0 and <= 1 and var comma) => comma,
        _ => double.NaN,
    };

    private void AddRow()
    {
        var name = CsvText.StripApostrophe(_sheet[_columns.Arm]);
        var reward = _sheet[_columns.Reward];
        var probability = _columns.Probability is { } column ? ParseProbability(_sheet[column]) : 1;
        if (SheetValue.IsTotal(_sheet[0]) && _sheet[0].Contains("total", StringComparison.OrdinalIgnoreCase))
        {
            _notice($"{_sheet.Path}, line {_sheet.Line}: left out the row '{_sheet[0]}'.");
        }
        else if (name is "" or "N/A" or "#N/A" or "NaN" or "NULL" or "null")
        {
            SkipOrThrow(_columns.Arm, "the arm is missing");
        }
        else if (double.IsNaN(probability) || probability < MinProbability)
        {
            SkipOrThrow(
                _columns.Probability!.Value,
                $"'{Spelling.Shorten(_sheet[_columns.Probability.Value])}' is no probability above 0 and at most 1");
        }
        else if (SheetValue.IsMissing(reward))
        {
            _rewards.AddMissing();
            AddPlay(name, probability);
        }
        else if (_rewards.TryAdd(_columns.Reward))
        {
            AddPlay(name, probability);
        }
        else
        {
            SkipOrThrow(_columns.Reward, $"'{Spelling.Shorten(reward)}' is not a number");
        }
    }

    private void AddPlay(string armName, double probability)
    {
        var armId = GetOrAddArm(armName);
        _played.Write([armId]);
        _offers?.Add(armId);
        _windows?.Add();
        if (_columns.Probability is not null)
            _probabilities.Write([probability]);
        foreach (var time in _times)
            time.Add();
    }

    private int GetOrAddArm(string name)
    {
        if (_armIds.TryGetValue(name, out var armId))
            return armId;
        try
        {
            default(Field).RequireName(name);
            default(Field).RequireAtMost(_armIds.Count + 1, Limits.Arms, "arms or more");
        }
        catch (BadInputException error)
        {
            throw _sheet.Error(_sheet.Line, _columns.Arm, error.Problem);
        }

        _armIds.Add(name, _armIds.Count);
        return _armIds[name];
    }

    private void SkipOrThrow(int column, string cause)
    {
        if (!_skipsBadRows)
            throw _sheet.Error(_sheet.Line, column, $"{cause}. Fix it, or give --skip-bad-rows to skip and count such rows.");
        Skipped++;
    }

    private PlayLog Finish()
    {
        var rewards = FinishRewards();

        // Arms are sorted by name, with numbers first, so that the order of the rows changes nothing.
        var names = _armIds.Keys.OrderBy(name => name.All(char.IsAsciiDigit) ? name.Length : int.MaxValue)
            .ThenBy(name => name, StringComparer.Ordinal)
            .ToList();
        ReportSuspiciousNames(names);

        var indexById = new int[names.Count];
        foreach (var (index, name) in names.Index())
            indexById[_armIds[name]] = index;
        var played = MemoryMarshal.AsMemory(_played.WrittenMemory);
        foreach (ref var arm in played.Span)
            arm = indexById[arm];

        var order = RowOrder.Of(_sheet, _times, _notice);
        if (_windows?.FinishedRows(order, rewards, _notice) is { } finished)
        {
            order = finished;
            Time?.KeepRows(finished);
        }

        var probabilities = MemoryMarshal.AsMemory(_probabilities.WrittenMemory);
        var log = new PlayLog(names, Ordered(played), Ordered(rewards), Ordered(probabilities))
        {
            Offers = Ordered(_offers?.Finish(indexById) ?? default),
        };
        if (log.Rewards.Span.Count(double.NaN) is > 0 and var unrewarded)
            _notice($"{_sheet.Path}: no reward in {Numbers.Count(unrewarded, "row")}. An empty cell is not taken for 0.");
        return log;

        Memory<T> Ordered<T>(Memory<T> values) =>
            order is null || values.IsEmpty ? values : Array.ConvertAll(order, row => values.Span[row]);
    }

    private Memory<double> FinishRewards()
    {
        var rewards = _rewards.Finish();
        if (Skipped > 0)
            _notice($"{_sheet.Path}: skipped {Numbers.Count(Skipped, "bad row")}.");
        if (rewards.Span.Count(double.NaN) == rewards.Length)
        {
            throw BadInputException.InFile(
                _sheet.Path,
                $"no row has a reward in column '{Spelling.Shorten(_sheet.Header[_columns.Reward])}'. Check --reward.");
        }

        return rewards;
    }

    private void ReportSuspiciousNames(List<string> names)
    {
        var twin = names.Find(name => name.EndsWith(".0", StringComparison.Ordinal) && _armIds.ContainsKey(name[..^2]));
        if (twin is not null)
            _notice($"{_sheet.Path}: '{twin[..^2]}' and '{twin}' count as two arms. If they are one, spell them alike.");
        if (_armIds.ContainsKey("NA"))
            _notice($"{_sheet.Path}: 'NA' counts as an arm. If it marks rows with none, remove them.");
    }
}
