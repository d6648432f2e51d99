using System.CommandLine;
using PsOrleans.Bandits;
using PsOrleans.Data;

namespace PsOrleans.Cli;

/// <summary>The options that say what a data file's columns hold.</summary>
internal static class ColumnOptions
{
    private static readonly Option<string?> Arm =
        Column("--arm", "The column that names each row's arm, or 'none' if each arm has a column");

    private static readonly Option<string?> Reward =
        Column("--reward", "The column of rewards. In totals, it holds the sum of each row's rewards");

    private static readonly Option<string?> Count =
        Column("--count", "In totals, the column with each row's number of plays. With 'none', each row is one play");

    private static readonly Option<string?> Rate =
        Column("--rate", "In totals, the column with each row's mean reward. Use it in place of --reward");

    private static readonly Option<string?> Weight =
        Column("--weight", "In a sampled log, the column that says how many plays each row stands for");

    private static readonly Option<string?> Totals = new("--totals")
    {
        HelpName = "running|separate",
        Description = "Whether each total includes the earlier ones, if the file does not show it",
    };

    private static readonly Option<string[]> Context = new("--context")
    {
        HelpName = "A,B,…",
        Description = "The columns that say what was known when the arm was chosen, such as the device, or 'none'",
    };

    private static readonly Option<bool> SkipBadRows =
        new("--skip-bad-rows") { Description = "Skip and count the rows with a bad arm, reward, count, weight or probability" };

    private static readonly Option<bool> Minimize =
        new("--minimize") { Description = "Lower rewards are better, as with latency" };

    public static Option<string?> Probability { get; } = new("--probability")
    {
        HelpName = "COLUMN|NUMBER|even",
        Description = "The probability with which each row's arm was chosen. Give 'even' for an A/B test",
    };

    /// <summary>All the options of a command that reads a file for this use, those of its format included.</summary>
    public static IReadOnlyList<Option> For(DataUse use)
    {
        Option[] ofLogs = use == DataUse.Replay ? [] : [Probability, Weight];
        return [Minimize, Arm, Reward, Count, Rate, Totals, .. ofLogs, Context, SkipBadRows, .. FormatOptions.All];
    }

    public static DataOptions Read(ParseResult parsed) => FormatOptions.Read(parsed) with
    {
        Arm = parsed.GetValue(Arm),
        Reward = parsed.GetValue(Reward),
        Count = parsed.GetValue(Count),
        Rate = parsed.GetValue(Rate),
        Probability = parsed.GetValue(Probability),
        Weight = parsed.GetValue(Weight),
        Context = parsed.GetValue(Context),
        AreRunningTotals = ReadOptions.ParseTotals(parsed.GetValue(Totals), new Field(Totals.Name)),
        SkipBadRows = parsed.GetValue(SkipBadRows),
        Goal = parsed.GetValue(Minimize) ? Goal.Minimize : Goal.Maximize,
    };

    private static Option<string?> Column(string name, string description) =>
        new(name) { HelpName = "COLUMN", Description = description };
}
