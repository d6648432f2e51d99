using System.Text.RegularExpressions;

namespace PsOrleans.Data;

/// <summary>Where a wide table keeps its arms, times and context.</summary>
/// <param name="Arms">Each arm's name and column.</param>
/// <param name="Timeline">The times.</param>
/// <param name="Contexts">The context, if it has one and it is needed.</param>
/// <param name="AreArmsGuessed">Whether the arms are simply the columns that have no other role.</param>
internal sealed partial record TableLayout(
    IReadOnlyList<(string Name, int Column)> Arms, Timeline Timeline, ContextColumns? Contexts, bool AreArmsGuessed)
{
    // Fewer rows than this may count up by chance.
    private const int RowsThatShowCounter = 10;

    /// <summary>Null unless columns are named <c>reward:ARM</c>. The others are then context.</summary>
    public static TableLayout? OfRewardColumns(Sheet sheet)
    {
        var arms = sheet.Columns
            .Select(column => (Name: RewardHeader().Match(sheet.Header[column]).Groups[1].Value, Column: column))
            .Where(arm => arm.Name != "")
            .ToList();
        if (arms.Count == 0)
            return null;

        // Such a table's small numbers under "hour" or "period" are context alone, and do not order its rows.
        var others = sheet.Columns.Except(arms.Select(arm => arm.Column)).ToList();
        var times = others.FindAll(column => IsSurelyTime(sheet, column));
        var timeline = TimeHeaders.Find(sheet, times, times);
        var contexts = ContextColumns.Find(sheet, others, takesAll: true);
        return new TableLayout(arms, timeline, contexts, AreArmsGuessed: false);
    }

    /// <summary>A table whose arms' columns are known.</summary>
    public static TableLayout OfColumns(Sheet sheet, IReadOnlyList<(string Name, int Column)> arms)
    {
        var used = arms.Select(arm => arm.Column).ToList();
        var contexts = ContextColumns.Find(sheet, [.. sheet.Columns.Except(used)], takesAll: false);
        return new TableLayout(arms, TimeHeaders.FindBeside(sheet, used), contexts, AreArmsGuessed: false);
    }

    /// <summary>A table with an arm in every column that is not a time, id, total or context.</summary>
    public static TableLayout OfPlainColumns(Sheet sheet)
    {
        var timeName = sheet.Options.Dialect.TimeColumn;
        var chosen = ContextColumns.Chosen(sheet) ?? [];
        var dated = sheet.Columns.Where(column => sheet.SampleOf(column).IsDated).ToList();
        var leading = sheet.MeansNone(timeName) ? [] : LeadingTimes(sheet, dated).Except(chosen).ToList();
        var timeline = TimeHeaders.Find(sheet, leading, dated);
        var contexts = ContextColumns.Find(sheet, [.. sheet.Columns], takesAll: false);
        var mayHideTime = timeline.IsEmpty && timeName is null && sheet.Header.Count > 1;
        if (mayHideTime && !chosen.Contains(0) && CountsUp(sheet.SampleOf(0)))
            throw TableChecks.CountsLikeTime(sheet, 0);

        var arms = sheet.Columns
            .Except([.. dated, .. leading, .. chosen, .. contexts?.Columns ?? [], .. timeline.Columns.Select(time => time.Index)])
            .ToList();
        if (arms is [_, _, .., var last] && CellText.IsTotal(sheet.Header[last]))
        {
            arms.Remove(last);
            sheet.Notice($"left out the column {sheet.Quote(last)}. If it is an arm, rename it.");
        }

        var ids = arms.FindAll(column =>
            HeaderWords.IsId(sheet.Header[column]) && sheet.SampleOf(column) is { IsWhole: true, Repeats: false });
        if (ids.Count > 0 && 2 * ids.Count < arms.Count && sheet.Options.Columns.Arm is null)
        {
            arms = [.. arms.Except(ids)];
            sheet.Notice($"left out the ids in {sheet.Quote(ids)}.{ArmSearch.OrTable}");
        }

        return new TableLayout(arms.ConvertAll(arm => (sheet.Header[arm], arm)), timeline, contexts, AreArmsGuessed: true);
    }

    // The columns that are named like times, or are an unnamed index, and stand before the first arm. Unix times may
    // stand anywhere, since JSON's keys have no order.
    private static List<int> LeadingTimes(Sheet sheet, List<int> dated)
    {
        bool IsIndex(int column) => sheet.Header[column] == "" && column == 0 && !sheet.SampleOf(column).IsEmpty;
        bool IsTime(int column) => TimeHeaders.IsName(sheet.Header[column]) || IsIndex(column);
        bool IsArm(int column) => !IsTime(column) && !dated.Contains(column) && sheet.SampleOf(column).IsNumeric;
        var leading = sheet.Columns.TakeWhile(column => !IsArm(column)).Where(IsTime).ToList();
        return leading.Count + dated.Count > 0 ? leading : [.. sheet.Columns.Where(column => IsSurelyTime(sheet, column))];
    }

    // It is named like a time, and holds dates or Unix times.
    private static bool IsSurelyTime(Sheet sheet, int column) => TimeHeaders.IsName(sheet.Header[column])
        && sheet.SampleOf(column) is var sample
        && (sample.IsDated || (sample.IsNumeric && sample.Numbers.Min() >= NumericDates.MinUnixTime));

    private static bool CountsUp(ColumnSample sample)
    {
        var values = sample.Cells.Select(cell => NumberReadings.Of(cell).Point).ToList();
        var steps = values.Zip(values.Skip(1), (before, after) => after - before).ToList();
        return values.Count >= RowsThatShowCounter && values.All(double.IsInteger)
            && (steps.All(step => step > 0) || steps.All(step => step < 0))
            && (steps.Distinct().Count() == 1 || values[0] >= NumericDates.MinUnixTime);
    }

    // A group of Parquet's, or flattened JSON, gives rewards.ARM.
    [GeneratedRegex(@"^(?:rewards?\s?:|rewards\.)\s?(.+)$", RegexOptions.IgnoreCase)]
    private static partial Regex RewardHeader();
}
