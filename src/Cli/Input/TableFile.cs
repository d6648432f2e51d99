using PsOrleans.Bandits;
using PsOrleans.Reports;

namespace PsOrleans.Cli;

/// <summary>Reads a table of rewards: a row for each step and a column for each arm, after any time columns.</summary>
internal sealed class TableFile
{
    // Fewer rows than this may count up by chance.
    private const int RowsThatShowCounter = 10;

    private readonly Sheet _sheet;
    private readonly Action<string> _notice;
    private readonly TimeColumn? _time;
    private readonly NumberList _numbers;
    private readonly List<Column> _columns;

    private TableFile(Sheet sheet, Dialect dialect, Action<string> notice)
    {
        (_sheet, _notice, _numbers) = (sheet, notice, new NumberList(sheet, dialect.DecimalMark));
        var times = TimeColumns(sheet, dialect.TimeColumn);
        _time = times is [var first, ..] ? new TimeColumn(sheet, first, dialect) : null;
        _columns = [.. sheet.Header.Index().Where(each => each.Item != "" && !times.Contains(each.Index)).Select(each => new Column(each.Index, each.Item))];
    }

    public static RewardTable Read(string path, Dialect dialect, Action<string> notice)
    {
        using var sheet = new Sheet(path, dialect, notice);
        return Read(sheet, dialect, notice);
    }

    public static RewardTable Read(Sheet sheet, Dialect dialect, Action<string> notice)
    {
        var file = new TableFile(sheet, dialect, notice);
        while (sheet.Read())
            file.AddRow();
        return file.Finish();
    }

    // The columns that are no arms, with the one that best orders the rows first.
    private static List<int> TimeColumns(Sheet sheet, string? chosen)
    {
        if (Spelling.Fold(chosen ?? "") == "none" && sheet.Find("none") < 0)
            return [];
        var all = Enumerable.Range(0, sheet.Header.Count);
        bool IsTime(int column) => TimeColumn.IsName(sheet.Header[column]) || (column == 0 && sheet.Header[0] == "" && sheet.Sample.Any(row => row[0] != ""));
        var dated = all.Where(column => TimeColumn.HoldsDates(sheet, column)).ToList();
        var leading = all.TakeWhile(column => IsTime(column) || dated.Contains(column) || sheet.Header[column] == "").Where(IsTime);
        List<int> times = [.. chosen is null ? [] : new[] { sheet.Require(chosen, "--time") }, .. dated, .. leading.OrderBy(column => sheet.Header[column] == "")];
        if (times.Count == 0 && sheet.Header.Count > 2 && CountsUp(sheet.Sample))
        {
            var name = Spelling.Shorten(sheet.Header[0]);
            throw BadInputException.InFile(sheet.Path, $"column '{name}' counts like a time. If it is one, give --time \"{name}\"; if it is an arm, --time none.");
        }

        return times;
    }

    private static bool CountsUp(IReadOnlyList<string[]> rows)
    {
        var values = rows.Select(row => SheetValue.Number(row[0]).Point).ToList();
        var steps = values.Zip(values.Skip(1), (before, after) => after - before).ToList();
        return rows.Count >= RowsThatShowCounter && values.All(double.IsInteger)
            && (steps.All(step => step > 0) || steps.All(step => step < 0))
            && (steps.Distinct().Count() == 1 || values[0] >= 1e9);
    }

    private void AddRow()
    {
        _time?.Add();
        foreach (var column in _columns)
        {
            var text = _sheet[column.Index];
            var isMissing = SheetValue.IsMissing(text);
            if (!isMissing && _numbers.TryAdd(column.Index))
            {
                column.HasNumbers = true;
            }
            else
            {
                _numbers.AddMissing();
                column.FirstText ??= isMissing ? null : (_sheet.Line, text);
            }

            if (column is { HasNumbers: true, FirstText: var (line, bad) })
                throw _sheet.Error(line, column.Index, $"'{Spelling.Shorten(bad)}' is not a number. Mend it, or leave the cell empty if the arm was not on offer.");
        }
    }

    private RewardTable Finish()
    {
        var arms = _columns.Index().Where(each => each.Item.HasNumbers).Select(each => each.Index).ToArray();
        if (arms.Length == 0)
            throw BadInputException.InFile(_sheet.Path, "no column holds rewards. Give a column of numbers for each arm, parted by commas, semicolons or tabs.");
        if (arms.Length < _columns.Count)
        {
            var names = _columns.Where(column => !column.HasNumbers).Select(column => $"'{Spelling.Shorten(column.Name)}'").ToList();
            _notice($"{_sheet.Path}: left out {Numbers.Count(names.Count, "column")} with no numbers: {string.Join(", ", names.Take(10))}.");
        }

        var read = _numbers.Finish();
        var order = _time?.Order(_notice);
        var (rows, length) = (read.Length / _columns.Count, 0);
        var rewards = order is null ? read : new double[rows * arms.Length];
        for (var row = 0; row < rows; row++)
        {
            var from = read.Span[((order?[row] ?? row) * _columns.Count)..];
            var to = rewards.Span.Slice(length, arms.Length);
            for (var arm = 0; arm < arms.Length; arm++)
                to[arm] = from[arms[arm]];
            length += to.ContainsAnyExcept(double.NaN) ? arms.Length : 0;
        }

        if (rows - (length / arms.Length) is > 0 and var empty)
            _notice($"{_sheet.Path}: left out {Numbers.Count(empty, "row")} with no arm on offer.");
        try
        {
            return new RewardTable([.. arms.Select(arm => _columns[arm].Name)], rewards[..length]);
        }
        catch (BadInputException error)
        {
            throw BadInputException.InFile($"{_sheet.Path}, header", error.Problem);
        }
    }

    private sealed record Column(int Index, string Name)
    {
        public bool HasNumbers { get; set; }

        public (int Line, string Text)? FirstText { get; set; }
    }
}
