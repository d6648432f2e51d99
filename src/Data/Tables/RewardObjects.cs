using System.Text.Json;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Reads a table whose rows each hold an object of rewards by arm, so that arms may come and go.</summary>
internal static class RewardObjects
{
    private const int BytesPerRow = 64;

    /// <summary>The column <c>rewards</c>, if it holds objects.</summary>
    public static int? Find(Sheet sheet) =>
        sheet.Find("rewards") is >= 0 and var column && sheet.Mostly(column, cell => cell[0] == '{') ? column : null;

    public static DataFile Read(Sheet sheet, int column, ReadOptions options, Action<string> notice)
    {
        var arms = new ArmNames(sheet, column);
        var others = sheet.Columns.Except([column]).ToList();
        var contexts = ContextColumns.Find(sheet, options, others, takesAll: false);
        var timeline = TimeHeaders.FindBeside(sheet, [column], options.Dialect);
        sheet.Enforce(new RowLimit(1, BytesPerRow + (contexts?.BytesPerRow ?? 0), options.Memory));

        List<(int Row, int Arm, double Reward)> cells = [];
        while (sheet.Read())
        {
            var rewards = Rewards(sheet, column);
            cells.AddRange(rewards.Select(each => (sheet.Rows - 1, arms.GetOrAdd(each.Key), each.Value)));
            contexts?.Add(name => rewards.ContainsKey(name) ? arms.GetOrAdd(name) : null);
            timeline.Add();
        }

        if (cells.Count == 0)
            throw sheet.Error($"no row has a reward in {sheet.Quote(column)}. Give an object such as {{\"a\": 1, \"b\": 0}}.");
        arms.ReportSuspiciousNames(notice);
        var order = timeline.Order(notice) ?? [.. Enumerable.Range(0, sheet.Rows)];
        var stepOfRow = new int[order.Length];
        foreach (var (step, row) in order.Index())
            stepOfRow[row] = step;
        var sparse = new SparseTable(sheet, order.Length, arms.Names, options);
        cells.ForEach(cell => sparse.TrySet(stepOfRow[cell.Row], cell.Arm, cell.Reward));

        var (table, rows) = sparse.Finish(order, contexts?.Finish(), notice);
        var times = timeline.TimesOf(rows, needsGaps: options.Use == DataUse.Fit);
        ColumnRole[] roles = [.. timeline.Roles(), new("reward", sheet.NameOf(column)), .. contexts?.Roles() ?? []];
        return new DataFile(InputSummary.Of(sheet, DataShape.Table, $"a {TableFile.Describe(table)}", roles, table.Rows))
        {
            Table = table,
            Dates = times.Dates,
            SecondsPerStep = times.SecondsPerStep,
            HasRates = cells.TrueForAll(cell => cell.Reward is 0 or 1),
        };
    }

    // An arm whose reward is null is not on offer.
    private static Dictionary<string, double> Rewards(Sheet sheet, int column)
    {
        Dictionary<string, double> rewards = [];
        if (sheet.IsMissing(column))
            return rewards;
        using var json = JsonRecords.Parse(sheet[column])
            ?? throw sheet.Error(sheet.Line, column, "this is no object of rewards. Give one such as {\"a\": 1, \"b\": 0}.");
        foreach (var each in json.RootElement.EnumerateObject().Where(each => each.Value.ValueKind != JsonValueKind.Null))
        {
            var cell = JsonRows.ToCell(each.Value);
            var reward = SheetValue.Number(cell).Point;
            if (!(Math.Abs(reward) <= Limits.Reward))
                throw Error(each.Name, $"has {Quoted.Name(cell.Text)}, which is no number up to 1e12. Fix it, or give null.");
            if (!rewards.TryAdd(each.Name, reward))
                throw Error(each.Name, "is given twice. Keep one.");
        }

        return rewards;

        BadInputException Error(string arm, string problem) => sheet.Error(sheet.Line, column, $"{Quoted.Name(arm)} {problem}");
    }
}
