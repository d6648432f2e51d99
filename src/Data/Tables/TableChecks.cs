using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Finds signs that a column which was read as one of a table's arms is something else.</summary>
/// <param name="sheet">The sheet.</param>
/// <param name="columns">The index in the sheet of each column of the cells.</param>
/// <param name="cells">The rows in the file's order, one after another.</param>
/// <param name="arms">Which of the cells' columns hold numbers.</param>
internal sealed class TableChecks(Sheet sheet, IReadOnlyList<int> columns, ReadOnlyMemory<double> cells, int[] arms)
{
    // A column with fewer different values than this may be the sum of the others by chance.
    private const int ValuesThatShowSum = 10;
    private const double SumTolerance = 1e-9;

    // Fewer rows than this may keep rising by chance.
    private const int RowsThatShowTrend = 10;

    // A column that only rises, and is this many times as large as the others, is not an arm.
    private const double RatioOfOtherScale = 3;

    private readonly int _rows = cells.Length / columns.Count;

    public static BadInputException CountsLikeTime(Sheet sheet, int column) => sheet.Error(
        $"column {sheet.Quote(column)} counts like a time. If it is one, "
        + $"give --time {Quoted.Argument(sheet.Header[column])}; if it is an arm, --time none.");

    /// <summary>Refuses columns that are named as different measures of one thing, such as plays and what they earned.</summary>
    public static void RefuseMeasures(Sheet sheet, IReadOnlyList<int> arms)
    {
        Meaning Of(int column) =>
            HeaderWords.ExactMeaning(HeaderWords.Of(HeaderWords.WithoutUnit(sheet.Header[column])));
        bool IsNamed(int column) => Of(column) != Meaning.Unknown && sheet.Header[column].Length > 1;
        var named = arms.Where(IsNamed).DistinctBy(Of).ToList();
        var areTotals = named.Exists(column => Of(column).IsCount())
            && named.Exists(column => Of(column) is Meaning.Successes or Meaning.Amount or Meaning.Rate);
        if (areTotals || (named.Count > 1 && arms.All(IsNamed)))
        {
            throw sheet.Error(
                $"{sheet.Quote(named)} look like measures of one thing, and no column seems to name the arms. "
                + $"Give --arm with the one that does.{ArmSearch.OrTable}");
        }
    }

    /// <summary>Warns of a table, wide or long, in which every arm's rewards only rise.</summary>
    public static void ReportRunningTotals(Sheet sheet, RewardTable table)
    {
        var arms = Enumerable.Range(0, table.Arms.Count).ToArray();
        if (table.Rows >= RowsThatShowTrend && arms.All(new TableChecks(sheet, arms, table.Rewards, arms).Rises))
            sheet.Notice("every arm's rewards only rise. If they are running totals, give what each step adds instead.");
    }

    /// <summary>Finds a last column of totals by its values, whatever its name or language.</summary>
    public bool IsLastColumnSum()
    {
        HashSet<double> totals = [];
        for (var row = 0; row < _rows && arms.Length > 2; row++)
        {
            var sum = 0.0;
            var total = Cell(row, arms[^1]);
            foreach (var arm in arms.AsSpan(..^1))
                sum += double.IsNaN(Cell(row, arm)) ? 0 : Cell(row, arm);
            if (Math.Abs(sum - (double.IsNaN(total) ? 0 : total)) > SumTolerance * Math.Abs(sum))
                return false;
            if (totals.Count < ValuesThatShowSum)
                totals.Add(total);
        }

        return totals.Count == ValuesThatShowSum;
    }

    /// <summary>Refuses, or reports, columns that only ever rise, as times under other names do.</summary>
    /// <param name="hasTime">Whether another column holds the times.</param>
    public void CheckRisingColumns(bool hasTime)
    {
        var rising = Array.FindAll(arms, Rises);
        if (sheet.Options.Dialect.TimeColumn is not null || rising.Length == arms.Length)
            return;
        foreach (var arm in rising)
        {
            var isNamed = HeaderWords.MentionsTime(sheet.Header[columns[arm]]);
            var isFirst = !hasTime && arm == arms[0] && _rows >= RowsThatShowTrend;
            if (isNamed || (isFirst && Size(arm) > RatioOfOtherScale * arms.Skip(1).Max(Size)))
                throw CountsLikeTime(sheet, columns[arm]);
            if (isFirst)
            {
                sheet.Notice($"{sheet.Quote(columns[arm])} only rises, and was read as an arm. "
                    + "If it is a time, give --time with it.");
            }
        }
    }

    /// <summary>A column of whole numbers that differ within each time, as numbered arms do, or null.</summary>
    public int? FindNumberedArms(Periods periods) => arms
        .Where(arm => arms.Length > 1 && _rows >= RowsThatShowTrend && !HeaderWords.MentionsTime(sheet.Header[columns[arm]]))
        .Where(arm => IsKey(arm, periods))
        .Select(arm => (int?)columns[arm])
        .FirstOrDefault();

    private double Cell(int row, int arm) => cells.Span[(row * columns.Count) + arm];

    private double Size(int arm) =>
        Enumerable.Range(0, _rows).Aggregate(0.0, (size, row) => double.MaxNumber(size, Math.Abs(Cell(row, arm))));

    private bool Rises(int arm)
    {
        var rises = 0;
        for (var row = 1; row < _rows; row++)
        {
            if (!(Cell(row, arm) >= Cell(row - 1, arm)))
                return false;
            rises += Cell(row, arm) > Cell(row - 1, arm) ? 1 : 0;
        }

        return rises > 1 && 2 * rises >= _rows;
    }

    // Numbered arms have about as many values as a time has rows.
    private bool IsKey(int arm, Periods periods)
    {
        HashSet<double> values = [];
        HashSet<(int, double)> pairs = [];
        for (var row = 0; row < _rows; row++)
        {
            var value = Cell(row, arm);
            values.Add(value);
            if (!double.IsInteger(value) || !pairs.Add((periods.OfRow[row], value)) || values.Count > 2.0 * _rows / periods.Count)
                return false;
        }

        return periods.Count > 1;
    }
}
