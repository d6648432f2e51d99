using System.CommandLine;
using PsOrleans.Bandits;
using PsOrleans.Data;

namespace PsOrleans.Cli;

/// <summary>The options of the commands that start from a data file, which say what its columns hold.</summary>
internal static class LogOptions
{
    private static readonly Option<string?> Arm =
        Column("--arm", "The column that names each row's arm, or 'none' if each arm has a column");

    private static readonly Option<string?> Reward = Column("--reward", "The column of rewards. With --count, of their sums");

    private static readonly Option<string?> Count =
        Column("--count", "Rows are totals of this many plays. With 'none', each row is one play");

    private static readonly Option<string?> Rate = Column("--rate", "The column of totals' mean rewards, in place of --reward");

    private static readonly Option<string?> Weight = Column("--weight", "A row of a sampled log stands for this many plays");

    private static readonly Option<string?> Totals = new("--totals")
    {
        HelpName = "running|separate",
        Description = "Whether each total includes the earlier ones, where the file does not show it",
    };

    private static readonly Option<string?> Probability = new("--probability")
    {
        HelpName = "COLUMN|NUMBER|even",
        Description = "The probability with which each row's arm was chosen. Give 'even' for an A/B test",
    };

    private static readonly Option<string[]> Context = new("--context")
    {
        HelpName = "A,B,…",
        Description = "The columns that are context, or 'none'",
    };

    private static readonly Option<bool> SkipBadRows =
        new("--skip-bad-rows") { Description = "Skip and count the rows with a bad arm, reward, count, weight or probability" };

    /// <summary>The options of a command that reads a file for this use.</summary>
    public static IReadOnlyList<Option> For(DataUse use)
    {
        Option[] ofLogs = use == DataUse.Replay ? [] : [Probability, Weight];
        return [Arm, Reward, Count, Rate, Totals, .. ofLogs, Context, SkipBadRows, .. SheetOptions.All];
    }

    /// <summary>Reads a data file as the options say, and tells the user how it was read.</summary>
    public static DataFile ReadFile(string path, ParseResult parsed, DataUse use, Action<long, double?>? progress = null)
    {
        var options = new ReadOptions(use)
        {
            Dialect = SheetOptions.Read(parsed),
            Columns = new ColumnNames(
                Arm: parsed.GetValue(Arm),
                Reward: parsed.GetValue(Reward),
                Probability: parsed.GetValue(Probability),
                Count: parsed.GetValue(Count),
                Rate: parsed.GetValue(Rate),
                Weight: parsed.GetValue(Weight),
                Context: parsed.GetValue(Context)),
            AreRunningTotals = ReadOptions.ParseTotals(parsed.GetValue(Totals), new Field(Totals.Name)),
            SkipsBadRows = parsed.GetValue(SkipBadRows),
            Goal = PolicyOptions.Goal(parsed),
            Progress = progress,
        };
        var file = DataFile.Read(path, options, Terminal.Notice);
        Terminal.Notice(file.Input.Line);
        return file;
    }

    private static Option<string?> Column(string name, string description) =>
        new(name) { HelpName = "COLUMN", Description = description };
}
