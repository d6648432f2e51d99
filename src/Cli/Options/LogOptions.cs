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

    public static IReadOnlyList<Option> All { get; } = [Arm, Reward, Probability, SkipBadRows, .. SheetOptions.All];

    public static ColumnNames Names(ParseResult parsed) =>
        new(parsed.GetValue(Arm), parsed.GetValue(Reward), parsed.GetValue(Probability));

    public static LogFile Read(Sheet sheet, ParseResult parsed, bool withProbabilities) =>
        new(
            sheet,
            LogColumns.Find(sheet, Names(parsed), withProbabilities),
            SheetOptions.Read(parsed),
            parsed.GetValue(SkipBadRows),
            Terminal.Notice);

    private static Option<string?> Column(string name, string things) =>
        new(name) { HelpName = "COLUMN", Description = $"A log's column of {things}, where it has no usual name" };
}
