using PsOrleans.Bandits;
using PsOrleans.Data;

namespace PsOrleans.Reports;

/// <summary>A user's file, with its arms compared. <c>fit</c>, <c>replay</c> and <c>evaluate</c> all start from this.</summary>
internal sealed class FileAnalysis
{
    /// <exception cref="BadInputException">The file has no reward.</exception>
    public FileAnalysis(string name, DataFile file, Goal goal)
    {
        Name = name;
        File = file;
        var history = file.Table is { } table ? new RewardHistory(table) : new RewardHistory(file.Log!);
        var (dates, secondsPerStep) = file.Times;
        history = history with { Dates = dates, SecondsPerStep = secondsPerStep, IsUnordered = file.IsUnordered };
        if (!history.Samples.Any())
            throw new BadInputException(name, "no row has a reward. Check which column holds them.");

        Comparison = new ArmComparison(history, goal);
        Terms = new Terms(Comparison.Totals, file, goal);
    }

    public string Name { get; }

    public DataFile File { get; }

    public ArmComparison Comparison { get; }

    public Terms Terms { get; }

    public RewardHistory History => Comparison.History;

    public Goal Goal => Comparison.Goal;
}
