using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Reads a table of rewards: a row for each step and a column for each arm, after any time columns.</summary>
internal sealed class TableFile
{
    // Fewer rows than this may count up by chance.
    private const int RowsThatShowCounter = 10;

    // A column with fewer different values than this may be the sum of the others by chance.
    private const int ValuesThatShowSum = 10;
    private const double SumTolerance = 1e-9;

    private const int MaxColumnsInNotice = 10;

    private readonly Sheet _sheet;
    private readonly Action<string> _notice;
    private readonly List<TimeColumn> _times;
    private readonly NumberList _numbers;
    private readonly List<Column> _columns;

    private TableFile(Sheet sheet, Dialect dialect, Action<string> notice)
    {
        _sheet = sheet;
        _notice = notice;
        _numbers = new NumberList(sheet, dialect.DecimalMark);
        if (LogColumns.FindArmLabels(sheet) is { } names)
            throw LogInsteadOfTable(sheet.Header[names]);
        var dated = TimeHeaders.DateColumns(sheet).ToList();
        var leading = TimeHeaders.AreDisabled(sheet, dialect) ? [] : LeadingTimes(sheet, dated);
        _times = TimeHeaders.SortKeys(sheet, leading, dialect);
        if (_times.Count == 0 && dialect.TimeColumn is null && sheet.Header.Count > 1 && CountsUp(sheet.Sample))
        {
            var name = Spelling.Shorten(sheet.Header[0]);
            throw BadInputException.InFile(
                sheet.Path,
                $"column '{name}' counts like a time. If it is one, give --time \"{name}\"; if it is an arm, --time none.");
        }

        var arms = sheet.Columns.Except([.. dated, .. leading, .. _times.Select(time => time.Index)]);
        _columns = [.. arms.Select(column => new Column(column, sheet.Header[column]))];
        if (_columns is [_, _, .., var last] && SheetValue.IsTotal(last.Name))
        {
            _columns.Remove(last);
            notice($"{sheet.Path}: left out the column '{last.Name}'. If it is an arm, rename it.");
        }
    }

    public static RewardTable Read(string path, Dialect dialect, Action<string> notice)
    {
        using var sheet = new Sheet(path, dialect, notice);
        return Read(sheet, dialect, notice).Table;
    }

    public static (RewardTable Table, TimeColumn? Time) Read(Sheet sheet, Dialect dialect, Action<string> notice)
    {
        var file = new TableFile(sheet, dialect, notice);
        while (sheet.Read())
            file.AddRow();
        return (file.Finish(), file._times.FirstOrDefault());
    }

    // The columns that are named like times, or are an unnamed index, and stand before the first arm.
    private static List<int> LeadingTimes(Sheet sheet, List<int> dated)
    {
        bool IsTime(int column) =>
            TimeHeaders.IsName(sheet.Header[column]) || (column == 0 && sheet.Header[0] == "" && sheet.Mostly(0, _ => true));
        bool IsArm(int column) => !IsTime(column) && !dated.Contains(column) && sheet.Mostly(column, SheetValue.IsNumber);
        return [.. sheet.Columns.TakeWhile(column => !IsArm(column)).Where(IsTime)];
    }

    private static bool CountsUp(IReadOnlyList<string[]> rows)
    {
        var values = rows.Select(row => SheetValue.Number(row[0]).Point).ToList();
        var steps = values.Zip(values.Skip(1), (before, after) => after - before).ToList();
        return rows.Count >= RowsThatShowCounter && values.All(double.IsInteger)
            && (steps.All(step => step > 0) || steps.All(step => step < 0))
            && (steps.Distinct().Count() == 1 || values[0] >= TimeColumn.SmallestUnixTime);
    }

    private void AddRow()
    {
        if (SheetValue.IsTotal(_sheet[0]))
        {
            _notice($"{_sheet.Path}, line {_sheet.Line}: left out the row '{_sheet[0]}'.");
            return;
        }

        _times.ForEach(time => time.Add());
        foreach (var column in _columns)
            AddCell(column);
    }

    // A column of text alone is left out later. One that mixes text with numbers is an error.
    private void AddCell(Column column)
    {
        var text = _sheet[column.Index];
        if (SheetValue.IsMissing(text))
        {
            _numbers.AddMissing();
        }
        else if (_numbers.TryAdd(column.Index))
        {
            if (column.Name == "")
                throw _sheet.Error(_sheet.Line, column.Index, "this column has no name. Give it one, or remove it.");
            column.HasNumbers = true;
        }
        else
        {
            _numbers.AddMissing();
            column.FirstText ??= (_sheet.Line, text);
        }

        if (column is { HasNumbers: true, FirstText: var (line, bad) })
        {
            throw _sheet.Error(
                line,
                column.Index,
                $"'{Spelling.Shorten(bad)}' is not a number. Fix it, or leave the cell empty if the arm was not on offer.");
        }
    }

    private RewardTable Finish()
    {
        var arms = _columns.Index().Where(each => each.Item.HasNumbers).Select(each => each.Index).ToArray();
        if (arms.Length == 0)
        {
            throw BadInputException.InFile(
                _sheet.Path,
                "no column holds rewards. Give a column of numbers for each arm, separated by commas, semicolons or tabs.");
        }

        ReportColumnsWithoutNumbers(arms.Length);

        var read = _numbers.Finish();
        if (arms is [_, _, .., var last] && IsLastColumnSum(read.Span, arms))
        {
            _notice($"{_sheet.Path}: left out the column '{_columns[last].Name}', which sums the others. "
                + "If it is an arm, move it left.");
            arms = arms[..^1];
        }

        var rewards = SelectRewards(read, arms);
        try
        {
            return new RewardTable([.. arms.Select(arm => _columns[arm].Name)], rewards);
        }
        catch (BadInputException error)
        {
            throw BadInputException.InFile($"{_sheet.Path}, header", error.Problem);
        }
    }

    // Keeps the arms' columns, and the rows with any reward, in order of time. Rows already in order are compacted in place.
    private Memory<double> SelectRewards(Memory<double> cells, int[] arms)
    {
        var order = RowOrder.Of(_sheet, _times, _notice);
        var rows = cells.Length / _columns.Count;
        var rewards = order is null ? cells : new double[rows * arms.Length];
        var keptRows = 0;
        for (var row = 0; row < rows; row++)
        {
            var from = cells.Span[((order?[row] ?? row) * _columns.Count)..];
            var to = rewards.Span.Slice(keptRows * arms.Length, arms.Length);
            for (var arm = 0; arm < arms.Length; arm++)
                to[arm] = from[arms[arm]];
            if (to.ContainsAnyExcept(double.NaN))
                keptRows++;
        }

        if (keptRows < rows)
            _notice($"{_sheet.Path}: left out {Numbers.Count(rows - keptRows, "row")} with no arm on offer.");
        return rewards[..(keptRows * arms.Length)];
    }

    // Finds a last column of totals by its values, whatever its name or language.
    private bool IsLastColumnSum(ReadOnlySpan<double> cells, int[] arms)
    {
        HashSet<double> totals = [];
        for (; !cells.IsEmpty; cells = cells[_columns.Count..])
        {
            var sum = 0.0;
            var total = cells[arms[^1]];
            foreach (var arm in arms.AsSpan(..^1))
                sum += double.IsNaN(cells[arm]) ? 0 : cells[arm];
            if (Math.Abs(sum - (double.IsNaN(total) ? 0 : total)) > SumTolerance * Math.Abs(sum))
                return false;
            if (totals.Count < ValuesThatShowSum)
                totals.Add(total);
        }

        return totals.Count == ValuesThatShowSum;
    }

    private void ReportColumnsWithoutNumbers(int arms)
    {
        var columns = _columns.Where(column => !column.HasNumbers && (column.Name != "" || column.FirstText is not null))
            .ToList();
        bool Repeats(Column column) =>
            _sheet.Sample.Select(row => row.ElementAtOrDefault(column.Index)).Distinct().Count() < _sheet.Sample.Count;
        if (arms == 1 && columns.Find(column => column.FirstText is not null && Repeats(column)) is { } names)
            throw LogInsteadOfTable(names.Name);

        static string Show(Column column) => $"'{Spelling.Shorten(column.Name)}'"
            + (column.FirstText is var (line, text) ? $" (line {line} has '{Spelling.Shorten(text)}')" : "");
        if (columns.Count > 0)
        {
            _notice(
                $"{_sheet.Path}: left out {Numbers.Count(columns.Count, "column")} with no plain numbers: "
                + $"{string.Join(", ", columns.Take(MaxColumnsInNotice).Select(Show))}.");
        }
    }

    private BadInputException LogInsteadOfTable(string column) => BadInputException.InFile(
        _sheet.Path,
        $"column '{Spelling.Shorten(column)}' seems to name the arms row by row, as in a log. Give each arm a column of its own, "
        + "or give the log to fit or evaluate.");

    private sealed record Column(int Index, string Name)
    {
        public bool HasNumbers { get; set; }

        public (int Line, string Text)? FirstText { get; set; }
    }
}
