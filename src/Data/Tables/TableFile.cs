using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Reads a table of rewards: a row for each step and a column for each arm.</summary>
internal sealed class TableFile
{
    // The memory that a reward takes while its list grows, and with the copy and the step that a fit adds.
    private const int BytesPerValue = 16;
    private const int BytesPerFittedValue = 24;

    private const int MaxColumnsInNotice = 10;

    private readonly Sheet _sheet;
    private readonly TableLayout _layout;
    private readonly ReadOptions _options;
    private readonly Action<string> _notice;
    private readonly NumberList _numbers;
    private readonly List<ArmColumn> _columns;

    public TableFile(Sheet sheet, TableLayout layout, ReadOptions options, Action<string> notice)
    {
        _sheet = sheet;
        _layout = layout;
        _options = options;
        _notice = notice;
        _numbers = new NumberList(sheet, options.Dialect.DecimalMark);
        _columns = [.. layout.Arms.Select(arm => new ArmColumn(arm.Column, arm.Name))];
        if (MayBeOtherShape)
            TableChecks.RefuseMeasures(sheet, _columns.ConvertAll(column => column.Index));
        var bytesPerRow = BytesPerRow(_columns.Count, options) + (layout.Contexts?.BytesPerRow ?? 0);
        sheet.Enforce(new RowLimit(_columns.Count, bytesPerRow, options.Memory));
    }

    private bool MayBeOtherShape => _layout.AreArmsGuessed && _options.Columns.Arm is null;

    /// <summary>Reads a file that is known to hold a table, wide or long.</summary>
    public static RewardTable Read(string path, Dialect dialect, Action<string> notice) =>
        DataFile.Read(path, new ReadOptions(DataUse.Table) { Dialect = dialect }, notice).Table!;

    public static long BytesPerRow(int arms, ReadOptions options) =>
        (long)arms * (options.Use == DataUse.Fit ? BytesPerFittedValue : BytesPerValue);

    /// <summary>As in "table of 9 steps and 2 arms ('a', 'b')".</summary>
    public static string Describe(RewardTable table) =>
        $"table of {Numbers.Count(table.Rows, "step")} and {Numbers.Count(table.Arms.Count, "arm")} "
        + $"({Quoted.List(table.Arms, MaxColumnsInNotice)})";

    public DataFile Read()
    {
        while (_sheet.Read())
            AddRow();
        var cells = _numbers.Finish();
        var arms = FindArms(cells);
        var (rewards, rows) = SelectRewards(cells, arms);
        var contexts = _layout.Contexts?.Finish();
        var table = CreateTable(arms, rewards, rows is null ? contexts : contexts?.Select(rows));
        TableChecks.ReportRunningTotals(_sheet, table, _notice);

        var columns = arms.Select(arm => _columns[arm].Index).ToList();
        var times = _layout.Timeline.TimesOf(rows, needsGaps: _options.Use == DataUse.Fit);
        ColumnRole[] roles = [.. _layout.Timeline.Roles(), .. _layout.Contexts?.Roles() ?? []];
        return new DataFile(InputSummary.Of(_sheet, DataShape.Table, $"a {Describe(table)}", roles, table.Rows))
        {
            Table = table,
            Dates = times.Dates,
            SecondsPerStep = times.SecondsPerStep,
            LooksLikeCost = CostNotice.Check(_sheet, columns, _options, _notice),
            HasRates = columns.TrueForAll(column => _sheet.SampleOf(column).HasPercentages)
                || !rewards.Span.ContainsAnyExcept(0, 1, double.NaN),
        };
    }

    private void AddRow()
    {
        if (!StartsWithCategory() && SummaryRows.Skip(_sheet, [0], orAverage: true, _notice))
            return;

        _layout.Timeline.Add();
        _layout.Contexts?.Add(ArmIndex);
        foreach (var column in _columns)
            AddCell(column);
    }

    // A word such as "average" may be a category of the context. A row of totals has no words but its name.
    private bool StartsWithCategory() => _layout.Contexts is { Columns: [0, ..] columns }
        && SheetValue.NamesTotal(_sheet[0])
        && (!SheetValue.NamesTotal(_sheet[0], orAverage: false)
            || columns.Skip(1).Any(column => _sheet[column] != "" && !SheetValue.IsNumber(_sheet[column])));

    // Guessed arms may yet be left out, which would change the others' indexes, so they take no features.
    private int? ArmIndex(string name) =>
        !_layout.AreArmsGuessed && _columns.FindIndex(column => column.Name == name) is >= 0 and var index ? index : null;

    // A column of text alone is left out later. One that mixes text with numbers is an error.
    private void AddCell(ArmColumn column)
    {
        if (_sheet.IsMissing(column.Index))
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
            column.AddText(_sheet.Line, _sheet[column.Index]);
        }

        if (column.FirstText is var (line, bad) && (column.HasNumbers || !_layout.AreArmsGuessed))
        {
            throw _sheet.Error(
                line,
                column.Index,
                $"'{Spelling.Shorten(bad)}' is not a number. Fix it, or leave the cell empty if the arm was not on offer.");
        }
    }

    private int[] FindArms(Memory<double> cells)
    {
        var arms = _columns.Index().Where(each => each.Item.HasNumbers).Select(each => each.Index).ToArray();
        if (arms.Length == 0)
        {
            throw _sheet.Error(
                "no column holds rewards. Give a column of numbers for each arm, separated by commas, semicolons or tabs.");
        }

        if (!_layout.AreArmsGuessed)
            return [.. Enumerable.Range(0, _columns.Count)];
        var checks = new TableChecks(_sheet, _columns.ConvertAll(column => column.Index), cells, arms);
        if (MayBeOtherShape)
            RefuseLongTable(checks, cells.Length / _columns.Count, arms.Length);
        ReportColumnsWithoutNumbers();
        checks.CheckRisingColumns(_options.Dialect.TimeColumn is null, hasTime: !_layout.Timeline.IsEmpty, _notice);
        if (!checks.IsLastColumnSum())
            return arms;
        _notice($"{_sheet.Path}: left out the column '{_columns[arms[^1]].Name}', which sums the others. "
            + "If it is an arm, move it left.");
        return arms[..^1];
    }

    // The first rows of a long table that is sorted by its arms show only one of them.
    private void RefuseLongTable(TableChecks checks, int rows, int arms)
    {
        var labels = _columns.FindAll(column => !column.HasNumbers && column.Texts.Count > 0 && column.Texts.Count < rows);
        var suspect = arms == 1 ? labels.Find(column => !column.HasManyTexts)?.Index : null;
        if (suspect is null && !_layout.Timeline.IsEmpty && _layout.Timeline.FindPeriods() is var periods
            && rows >= ArmSearch.MinRowsPerTime * periods.Count)
        {
            suspect = checks.FindNumberedArms(periods)
                ?? labels.Find(column => !column.HasManyTexts && (long)column.Texts.Count * periods.Count is var pairs
                    && pairs >= rows && pairs <= 2L * rows)?.Index;
        }

        if (suspect is { } column)
        {
            throw _sheet.Error(
                $"column {_sheet.Quote(column)} seems to name the arms row by row, as in a log or a long table. If it does, give "
                + $"--arm {Quoted.Argument(_sheet.Header[column])}.{ArmSearch.OrTable}");
        }
    }

    // Keeps the arms' columns, and the rows with any reward, in order of time. Rows already in order are compacted in place.
    // The rows that are kept are null if that is all of them, as they stood.
    private (Memory<double> Rewards, List<int>? Rows) SelectRewards(Memory<double> cells, int[] arms)
    {
        var order = _layout.Timeline.Order(_notice);
        var rows = cells.Length / _columns.Count;
        var rewards = order is null ? cells : new double[rows * arms.Length];
        var kept = new List<int>(rows);
        for (var step = 0; step < rows; step++)
        {
            var row = order?[step] ?? step;
            var from = cells.Span[(row * _columns.Count)..];
            var to = rewards.Span.Slice(kept.Count * arms.Length, arms.Length);
            for (var arm = 0; arm < arms.Length; arm++)
                to[arm] = from[arms[arm]];
            if (to.ContainsAnyExcept(double.NaN))
                kept.Add(row);
        }

        if (kept.Count < rows)
            _notice($"{_sheet.Path}: left out {Numbers.Count(rows - kept.Count, "row")} with no arm on offer.");
        return (rewards[..(kept.Count * arms.Length)], order is null && kept.Count == rows ? null : kept);
    }

    private RewardTable CreateTable(int[] arms, Memory<double> rewards, ContextTable? contexts)
    {
        try
        {
            return new RewardTable([.. arms.Select(arm => _columns[arm].Name)], rewards, contexts);
        }
        catch (BadInputException error)
        {
            throw BadInputException.InFile($"{_sheet.Path}, header", error.Problem);
        }
    }

    private void ReportColumnsWithoutNumbers()
    {
        var columns = _columns.FindAll(column => !column.HasNumbers && (column.Name != "" || column.FirstText is not null));
        string Show(ArmColumn column) => $"'{Spelling.Shorten(column.Name)}'"
            + (column.FirstText is var (line, text) ? $" ({_sheet.LineName(line)} has '{Spelling.Shorten(text)}')" : "");
        var advice = MayBeOtherShape && columns.Exists(column => column.Texts.Count > 1 && _sheet.SampleOf(column.Index).Repeats)
            ? " If such a column names each row's arm, give --arm with it."
            : "";
        if (columns.Count > 0)
        {
            _notice(
                $"{_sheet.Path}: left out {Numbers.Count(columns.Count, "column")} with no plain numbers: "
                + $"{string.Join(", ", columns.Take(MaxColumnsInNotice).Select(Show))}.{advice}");
        }
    }
}
