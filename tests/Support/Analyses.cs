using PsOrleans.Data;
using PsOrleans.Reports;

namespace PsOrleans.Tests;

internal static class Analyses
{
    /// <summary>The analysis of a file that holds this history, as its columns of clicks and visitors.</summary>
    public static FileAnalysis Analyse(this RewardHistory history, Goal goal = Goal.Maximize)
    {
        ColumnRole[] columns = history.IsTotals ? [new("reward", "clicks"), new("count", "visitors")] : [];
        var file = new DataFile(new InputSummary(DataShape.Totals, columns, history.Steps, 0, "It was made up."))
        {
            Table = history.Table,
            Log = history.Log,
            Times = new StepTimes(history.Dates, history.SecondsPerStep),
            IsUnordered = history.IsUnordered,
        };
        return new FileAnalysis("test", file, goal);
    }
}
