using System.Buffers;
using System.Runtime.InteropServices;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Reads a log: a row for each play, with its arm, its reward and perhaps its probability.</summary>
internal sealed class LogFile
{
    private readonly Sheet _sheet;
    private readonly LogColumns _columns;
    private readonly bool _skipsBadRows;
    private readonly Dictionary<string, int> _arms = [];
    private readonly ArrayBufferWriter<int> _played = new();
    private readonly ArrayBufferWriter<double> _chances = new();
    private readonly NumberList _rewards;
    private readonly List<TimeColumn> _times;
    private readonly OfferColumn? _offers;
    private readonly Action<string> _notice;

    /// <summary>Reads the sheet to its end.</summary>
    public LogFile(Sheet sheet, LogColumns columns, Dialect dialect, bool skipsBadRows, Action<string> notice)
    {
        (_sheet, _columns, _skipsBadRows, _rewards) = (sheet, columns, skipsBadRows, new NumberList(sheet, dialect.DecimalMark));
        var others = Enumerable.Range(0, sheet.Header.Count)
            .Except([columns.Arm, columns.Reward, columns.Probability ?? -1]).ToList();
        _times = TimeHeaders.Keys(sheet, others.Where(column => TimeHeaders.IsName(sheet.Header[column])), dialect, others);
        _offers =
            columns.Probability is not null && sheet.Find("offered") is >= 0 and var offered ? new(sheet, offered, Number) : null;
        _notice = notice;
        while (sheet.Read())
            AddRow();

        var rewards = _rewards.Finish();
        var unrewarded = rewards.Span.Count(double.NaN);
        if (Skipped > 0)
            notice($"{sheet.Path}: skipped {Numbers.Count(Skipped, "bad row")}.");
        if (unrewarded == rewards.Length)
        {
            throw BadInputException.InFile(
                sheet.Path,
                $"no row has a reward in column '{Spelling.Shorten(sheet.Header[columns.Reward])}'. Check --reward.");
        }

        if (unrewarded > 0)
            notice($"{sheet.Path}: no reward in {Numbers.Count(unrewarded, "row")}. An empty cell is not taken for 0.");

        // Arms are numbered in the order of their names, so that the order of the rows changes nothing.
        var names = _arms.Keys.OrderBy(name => name.All(char.IsAsciiDigit) ? name.Length : int.MaxValue)
            .ThenBy(name => name, StringComparer.Ordinal)
            .ToList();
        var numbers = new int[names.Count];
        foreach (var (number, name) in names.Index())
            numbers[_arms[name]] = number;
        var played = MemoryMarshal.AsMemory(_played.WrittenMemory);
        foreach (ref var arm in played.Span)
            arm = numbers[arm];

        if (names.Find(name => name.EndsWith(".0", StringComparison.Ordinal) && _arms.ContainsKey(name[..^2])) is { } twin)
            notice($"{sheet.Path}: '{twin[..^2]}' and '{twin}' count as two arms. If they are one, spell them alike.");
        if (_arms.ContainsKey("NA"))
            notice($"{sheet.Path}: 'NA' counts as an arm. If it marks rows with none, remove them.");

        var order = RowOrder.Of(sheet, _times, notice);
        Memory<T> Ordered<T>(Memory<T> values) =>
            order is null || values.IsEmpty ? values : Array.ConvertAll(order, row => values.Span[row]);
        Log = new PlayLog(names, Ordered(played), Ordered(rewards), Ordered(MemoryMarshal.AsMemory(_chances.WrittenMemory)))
        {
            Offers = Ordered(_offers?.Finish(numbers) ?? default),
        };
    }

    public PlayLog Log { get; }

    public TimeColumn? Time => _times.FirstOrDefault();

    public int Skipped { get; private set; }

    // At most one reading of a cell lies in (0, 1], so a probability never needs the file's decimal mark.
    private static double Probability(string text) => SheetValue.Number(text) switch
    {
        ( > 0 and <= 1 and var point, _) => point,
        (_, > 0 and <= 1 and var comma) => comma,
        _ => double.NaN,
    };

    private void AddRow()
    {
        var (name, reward) = (CsvText.Unguarded(_sheet[_columns.Arm]), _sheet[_columns.Reward]);
        var chance = _columns.Probability is { } column ? Probability(_sheet[column]) : 1;
        if (SheetValue.IsTotal(_sheet[0]) && _sheet[0].Contains("total", StringComparison.OrdinalIgnoreCase))
        {
            _notice($"{_sheet.Path}, line {_sheet.Line}: left out the row '{_sheet[0]}'.");
        }
        else if (name is "" or "N/A" or "#N/A" or "NaN" or "NULL" or "null")
        {
            Refuse(_columns.Arm, "the arm is missing");
        }
        else if (!(chance >= 1 / Limits.Reward))
        {
            Refuse(
                _columns.Probability!.Value,
                $"'{Spelling.Shorten(_sheet[_columns.Probability.Value])}' is no probability above 0 and at most 1");
        }
        else if (!SheetValue.IsMissing(reward) && !_rewards.TryAdd(_columns.Reward))
        {
            Refuse(_columns.Reward, $"'{Spelling.Shorten(reward)}' is not a number");
        }
        else
        {
            if (SheetValue.IsMissing(reward))
                _rewards.AddMissing();
            var arm = Number(name);
            _played.Write([arm]);
            _offers?.Add(arm);
            _chances.Write(_columns.Probability is null ? [] : [chance]);
            foreach (var time in _times)
                time.Add();
        }
    }

    private int Number(string name)
    {
        if (_arms.TryGetValue(name, out var number))
            return number;
        try
        {
            default(Field).RequireName(name);
            default(Field).RequireAtMost(_arms.Count + 1, Limits.Arms, "arms or more");
        }
        catch (BadInputException error)
        {
            throw _sheet.Error(_sheet.Line, _columns.Arm, error.Problem);
        }

        return _arms[name] = _arms.Count;
    }

    private void Refuse(int column, string cause) => Skipped += _skipsBadRows
        ? 1
        : throw _sheet.Error(_sheet.Line, column, $"{cause}. Mend it, or give --skip-bad-rows to skip and count such rows.");
}
