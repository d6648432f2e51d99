using System.CommandLine;
using PsOrleans.Data;

namespace PsOrleans.Cli;

/// <summary>The options of the commands that read a log.</summary>
internal static class LogOptions
{
    private static readonly Option<string?> Arm = Column("--arm", "arms");
    private static readonly Option<string?> Reward = Column("--reward", "rewards");
    private static readonly Option<string?> Probability = Column("--probability", "probabilities");

    private static readonly Option<bool> SkipBadRows =
        new("--skip-bad-rows") { Description = "Skip and count a log's rows with a bad arm, reward or probability" };

    /// <summary>The options of a command that reads a file for this use.</summary>
    public static IReadOnlyList<Option> For(DataUse use) =>
        use == DataUse.Replay ? SheetOptions.All : [Arm, Reward, Probability, SkipBadRows, .. SheetOptions.All];

    /// <summary>Reads a data file as the options say, and tells the user how it was read.</summary>
    public static DataFile ReadFile(string path, ParseResult parsed, DataUse use, Action<long, double?>? progress = null)
    {
        var options = new ReadOptions(use)
        {
            Dialect = SheetOptions.Read(parsed),
            Columns = new ColumnNames(parsed.GetValue(Arm), parsed.GetValue(Reward), parsed.GetValue(Probability)),
            SkipsBadRows = parsed.GetValue(SkipBadRows),
            Goal = PolicyOptions.Goal(parsed),
            Progress = progress,
        };
        var file = DataFile.Read(path, options, Terminal.Notice);
        Terminal.Notice(file.Input.Line);
        return file;
    }

    private static Option<string?> Column(string name, string things) =>
        new(name) { HelpName = "COLUMN", Description = $"A log's column of {things}, where it has no usual name" };
}
