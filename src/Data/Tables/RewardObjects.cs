using System.Text.Json;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Reads a table whose rows each hold an object of rewards by arm, so that arms may come and go.</summary>
internal static class RewardObjects
{
    private const int BytesPerRow = 64;

    /// <summary>The column <c>rewards</c>, if it holds objects.</summary>
    public static int? Find(Sheet sheet) =>
        sheet.Find("rewards") is >= 0 and var column && sheet.SampleOf(column).Mostly(cell => cell[0] == '{') ? column : null;

    public static DataFile Read(Sheet sheet, int column)
    {
        var arms = new ArmNames(sheet, column);
        var others = sheet.Columns.Except([column]).ToList();
        var contexts = ContextColumns.Find(sheet, others, takesAll: false);
        var timeline = TimeHeaders.FindBeside(sheet, [column]);
        sheet.LimitRows(1, BytesPerRow + (contexts?.BytesPerRow ?? 0));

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
        arms.ReportSuspiciousNames();
        var order = timeline.Order() ?? [.. Enumerable.Range(0, sheet.Rows)];
        var stepOfRow = new int[order.Length];
        foreach (var (step, row) in order.Index())
            stepOfRow[row] = step;
        var sparse = new SparseTable(sheet, order.Length, arms.Names);
        cells.ForEach(cell => sparse.TrySet(stepOfRow[cell.Row], cell.Arm, cell.Reward));

        var (table, rows) = sparse.Finish(order, contexts?.Finish());
        var times = timeline.TimesOf(rows);
        ColumnRole[] roles = [.. timeline.Roles(), .. ColumnRole.Of(sheet, "reward", [column]), .. contexts?.Roles() ?? []];
        return new DataFile(InputSummary.Of(sheet, DataShape.Table, $"a {TableFile.Describe(table)}", roles, table.Rows))
        {
            Table = table,
            Times = times,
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
            ?? throw sheet.CellError(column, "this is not an object of rewards. Give one such as {\"a\": 1, \"b\": 0}.");
        foreach (var each in json.RootElement.EnumerateObject().Where(each => each.Value.ValueKind != JsonValueKind.Null))
        {
            var cell = JsonRows.ToCell(each.Value);
            var reward = NumberReadings.Of(cell).Point;
            if (!(Math.Abs(reward) <= Limits.Reward))
                throw Error(each.Name, $"has {Quoted.Name(cell.Text)}, which is not a number up to 1e12. Fix it, or give null.");
            if (!rewards.TryAdd(each.Name, reward))
                throw Error(each.Name, "is given twice. Keep one.");
        }

        return rewards;

        BadInputException Error(string arm, string problem) => sheet.CellError(column, $"{Quoted.Name(arm)} {problem}");
    }
}
