using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Turns rows that each hold one time's reward of one arm into a table.</summary>
internal sealed class LongTable(Sheet sheet, LogColumns columns, Timeline timeline)
{
    // With fewer cells filled than this, the rows are more likely a log of rankings.
    private const double MinShareFilled = 0.2;

    private bool MayBeLog => sheet.Options.Use == DataUse.Fit;

    /// <summary>The table, or null if the rows are a log and a log will do.</summary>
    /// <param name="rows">The rows in the file's order, which the arms keep too.</param>
    /// <param name="roles">The columns that were used.</param>
    /// <exception cref="BadInputException">They are a log, and a table is needed.</exception>
    public DataFile? Read(PlayLog rows, IReadOnlyList<ColumnRole> roles)
    {
        if (timeline.IsEmpty)
            return Refuse("has no times");
        var periods = timeline.FindPeriods();
        if (rows.Rows < ArmSearch.MinRowsPerTime * periods.Count && (rows.Arms.Count > 1 || MayBeLog))
            return Refuse("has one arm at a time");
        if (MayBeLog && rows.Rows < MinShareFilled * periods.Count * rows.Arms.Count)
            return null;

        var table = new SparseTable(sheet, periods.Count, rows.Arms);
        for (var row = 0; row < rows.Rows; row++)
        {
            var arm = rows.Played.Span[row];
            if (!table.TrySet(periods.OfRow[row], arm, rows.Rewards.Span[row]))
                return Refuse($"has {Quoted.Name(rows.Arms[arm])} more than once at one time");
        }

        var (rewards, steps) = table.Finish(periods.FirstRows, rows.Contexts);
        timeline.ReportWords();
        TableChecks.ReportRunningTotals(sheet, rewards);
        var times = timeline.TimesOf(steps);
        return new DataFile(InputSummary.Of(sheet, DataShape.Long, $"a long {TableFile.Describe(rewards)}", roles, rows.Rows))
        {
            Table = rewards,
            Times = times,
        };
    }

    private DataFile? Refuse(string reason) => MayBeLog
        ? null
        : throw sheet.Error(
            $"column {sheet.Quote(columns.Arm)} seems to name the arms row by row, as in a log, and the file {reason}. "
            + "Give each arm a column of its own, or one row at each time (see --time and --where); "
            + "or give the log to fit or evaluate.");
}
