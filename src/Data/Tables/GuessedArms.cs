using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Decides, once all rows are read, which of the columns that have no other role are a table's arms.</summary>
/// <param name="sheet">The sheet.</param>
/// <param name="timeline">Its times.</param>
/// <param name="columns">The columns that may be arms.</param>
/// <param name="cells">Their numbers, row after row in the file's order.</param>
internal sealed class GuessedArms(Sheet sheet, Timeline timeline, List<ArmColumn> columns, ReadOnlyMemory<double> cells)
{
    private const int MaxColumnsInNotice = 10;

    private readonly int _rows = cells.Length / columns.Count;

    private bool MayBeOtherShape => sheet.Options.Columns.Arm is null;

    /// <summary>The arms' indexes among the columns.</summary>
    /// <exception cref="BadInputException">A column seems to hold times, or to name the arms of a log.</exception>
    public int[] Choose()
    {
        var arms = columns.Index().Where(each => each.Item.HasNumbers).Select(each => each.Index).ToArray();
        var checks = new TableChecks(sheet, columns.ConvertAll(column => column.Index), cells, arms);
        if (MayBeOtherShape && FindColumnOfArms(checks, arms.Length) is { } column)
        {
            throw sheet.Error(
                $"column {sheet.Quote(column)} seems to name the arms row by row, as in a log or a long table. If it does, give "
                + $"--arm {Quoted.Argument(sheet.Header[column])}.{ArmSearch.OrTable}");
        }

        ReportColumnsWithoutNumbers();
        checks.CheckRisingColumns(hasTime: !timeline.IsEmpty);
        if (!checks.IsLastColumnSum())
            return arms;
        sheet.Notice($"left out the column '{columns[arms[^1]].Name}', which sums the others. If it is an arm, move it left.");
        return arms[..^1];
    }

    // The sample cannot show such a column if a long table is sorted by it.
    private int? FindColumnOfArms(TableChecks checks, int numericColumns)
    {
        var labels = columns.FindAll(column =>
            column is { HasNumbers: false, HasManyTexts: false, Texts.Count: > 0 } && column.Texts.Count < _rows);
        if (numericColumns == 1 && labels is [var first, ..])
            return first.Index;
        if (timeline.IsEmpty)
            return null;

        var periods = timeline.FindPeriods();
        if (_rows < ArmSearch.MinRowsPerTime * periods.Count)
            return null;
        return checks.FindNumberedArms(periods) ?? labels.Find(HasRowForMostPairs)?.Index;

        bool HasRowForMostPairs(ArmColumn column)
        {
            var pairs = (long)column.Texts.Count * periods.Count;
            return pairs >= _rows && pairs <= 2L * _rows;
        }
    }

    private void ReportColumnsWithoutNumbers()
    {
        var leftOut = columns.FindAll(column => !column.HasNumbers && (column.Name != "" || column.FirstText is not null));
        if (leftOut.Count == 0)
            return;

        var mayNameArms = leftOut.Exists(column => column.Texts.Count > 1 && sheet.SampleOf(column.Index).Repeats);
        var advice = MayBeOtherShape && mayNameArms ? " If such a column names each row's arm, give --arm with it." : "";
        var names = string.Join(", ", leftOut.Take(MaxColumnsInNotice).Select(Describe));
        sheet.Notice($"left out {Numbers.Count(leftOut.Count, "column")} with no plain numbers: {names}.{advice}");
    }

    private string Describe(ArmColumn column) => column.FirstText is var (line, text)
        ? $"{Quoted.Name(column.Name)} ({sheet.LineName(line)} has {Quoted.Name(text)})"
        : Quoted.Name(column.Name);
}
