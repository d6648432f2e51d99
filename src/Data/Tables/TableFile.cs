using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Reads a table of rewards: a row for each step and a column for each arm.</summary>
internal sealed class TableFile
{
    // The memory that a reward takes while its list grows, and with the copy and the step that a fit adds.
    private const int BytesPerValue = 16;
    private const int BytesPerFittedValue = 24;

    private const int MaxArmsNamed = 10;

    private readonly Sheet _sheet;
    private readonly TableLayout _layout;
    private readonly NumberList _numbers;
    private readonly List<ArmColumn> _columns;

    public TableFile(Sheet sheet, TableLayout layout)
    {
        _sheet = sheet;
        _layout = layout;
        _numbers = new NumberList(sheet);
        _columns = [.. layout.Arms.Select(arm => new ArmColumn(arm.Column, arm.Name))];
        if (layout.AreArmsGuessed && sheet.Options.Columns.Arm is null)
            TableChecks.RefuseMeasures(sheet, _columns.ConvertAll(column => column.Index));
        var bytesPerRow = BytesPerRow(sheet, _columns.Count) + (layout.Contexts?.BytesPerRow ?? 0);
        sheet.LimitRows(_columns.Count, bytesPerRow);
    }

    public static long BytesPerRow(Sheet sheet, int arms) =>
        (long)arms * (sheet.Options.Use == DataUse.Fit ? BytesPerFittedValue : BytesPerValue);

    /// <summary>As in "table of 9 steps and 2 arms ('a', 'b')".</summary>
    public static string Describe(RewardTable table) =>
        $"table of {Numbers.Count(table.Rows, "step")} and {Numbers.Count(table.Arms.Count, "arm")} "
        + $"({Quoted.List(table.Arms, MaxArmsNamed)})";

    public DataFile Read()
    {
        while (_sheet.Read())
            AddRow();
        var cells = _numbers.Finish();
        if (!_columns.Exists(column => column.HasNumbers))
        {
            throw _sheet.Error(
                "no column holds rewards. Give a column of numbers for each arm, separated by commas, semicolons or tabs.");
        }

        var arms = _layout.AreArmsGuessed
            ? new GuessedArms(_sheet, _layout.Timeline, _columns, cells).Choose()
            : [.. Enumerable.Range(0, _columns.Count)];
        var (rewards, rows) = SelectRewards(cells, arms);
        var contexts = _layout.Contexts?.Finish();
        var table = CreateTable(arms, rewards, rows is null ? contexts : contexts?.Select(rows));
        TableChecks.ReportRunningTotals(_sheet, table);

        var columns = arms.Select(arm => _columns[arm].Index).ToList();
        var times = _layout.Timeline.TimesOf(rows);
        ColumnRole[] roles = [.. _layout.Timeline.Roles(), .. _layout.Contexts?.Roles() ?? []];
        return new DataFile(InputSummary.Of(_sheet, DataShape.Table, $"a {Describe(table)}", roles, table.Rows))
        {
            Table = table,
            Times = times,
            LooksLikeCost = CostNotice.Check(_sheet, columns),
            HasRates = columns.TrueForAll(column => _sheet.SampleOf(column).HasPercentages)
                || !rewards.Span.ContainsAnyExcept(0, 1, double.NaN),
        };
    }

    private void AddRow()
    {
        if (!StartsWithCategory() && SummaryRows.Skip(_sheet, [0], orAverage: true))
            return;

        _layout.Timeline.Add();
        _layout.Contexts?.Add(ArmIndex);
        foreach (var column in _columns)
            AddCell(column);
    }

    // A word such as "average" may be a category of the context. A summary row has no words but its name.
    private bool StartsWithCategory() => _layout.Contexts is { Columns: [0, ..] columns }
        && CellText.NamesTotal(_sheet[0])
        && (!CellText.NamesTotal(_sheet[0], orAverage: false)
            || columns.Skip(1).Any(column => _sheet[column] != "" && !CellText.IsNumber(_sheet[column])));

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
                throw _sheet.CellError(column.Index, "this column has no name. Give it one, or remove it.");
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
                $"{Quoted.Name(bad)} is not a number. Fix it, or leave the cell empty if the arm was not on offer.");
        }
    }

    // Keeps the arms' columns, and the rows with any reward, in order of time. Rows already in order are compacted in place.
    // Rows is null if every row was kept in its place.
    private (Memory<double> Rewards, List<int>? Rows) SelectRewards(Memory<double> cells, int[] arms)
    {
        var order = _layout.Timeline.Order();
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
            _sheet.Notice($"left out {Numbers.Count(rows - kept.Count, "row")} with no arm on offer.");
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
}
