using System.Runtime.InteropServices;

namespace PsOrleans.Data;

/// <summary>Finds out which period each of a file's totals is for.</summary>
internal sealed class TotalPeriods(Sheet sheet, TotalsLayout layout, Timeline timeline, int arms)
{
    /// <summary>Each row's period.</summary>
    public Periods Find(List<Total> rows)
    {
        var periods = timeline.FindPeriods();
        if (periods.Count == 1 || rows.Count >= 2 * arms || sheet.Options.Dialect.TimeColumn is not null)
            return periods;
        var sharesTimes = rows.DistinctBy(total => (periods.OfRow[total.Step], total.Arm)).Count() > periods.Count;
        if (sharesTimes)
            return periods;
        sheet.Notice("the arms have one row each, so they are taken to have run together, whatever "
            + $"{sheet.Quote(timeline.Columns[0].Index)} says.");
        return Periods.One(periods.OfRow.Length);
    }

    /// <summary>Turns the rows' totals into the periods', in order, by summing those of one period and arm.</summary>
    public void Merge(List<Total> rows, Periods periods)
    {
        var totals = CollectionsMarshal.AsSpan(rows);
        foreach (ref var total in totals)
            total = total with { Step = periods.OfRow[total.Step] };
        totals.Sort(Compare);

        var kept = 0;
        foreach (var total in totals[1..])
        {
            var isRepeat = Compare(totals[kept], total) == 0;
            kept += isRepeat ? 0 : 1;
            totals[kept] = isRepeat ? totals[kept].Plus(total) : total;
        }

        if (kept + 1 < rows.Count)
        {
            sheet.Notice(timeline.IsEmpty
                ? "no column holds times, so each arm's rows were summed. If one does, give --time with it."
                : "rows with the same time and arm were summed. To use only some of them, give --where.");
        }

        CollectionsMarshal.SetCount(rows, kept + 1);
    }

    /// <summary>Whether each of the merged totals includes the earlier ones.</summary>
    /// <exception cref="Bandits.BadInputException">The totals can be read either way.</exception>
    public bool AreRunning(List<Total> totals, bool areSuccesses)
    {
        if (sheet.Options.AreRunningTotals is { } given)
            return given;
        var counts = sheet.Quote(layout.Arms[0].Count);
        var sumsAreExact = layout.RewardKind == Meaning.Successes;
        var areRunning = HeaderWords.IsRunning(sheet.Header[layout.Arms[0].Count])
            || (RunningTotals.Detect(totals, arms, areSuccesses, sumsAreExact) ?? throw sheet.Error(
                $"the counts in {counts} keep rising, so these may be running totals. If each includes the earlier ones, "
                + "give --totals running; if each is for its own period, --totals separate."));
        if (areRunning)
        {
            sheet.Notice("these are running totals, so each period's own plays were found by subtraction. "
                + "If they are not, give --totals separate.");
        }

        return areRunning;
    }

    private static int Compare(Total one, Total other) =>
        (one.Step, one.Arm, one.Probability).CompareTo((other.Step, other.Arm, other.Probability));
}
