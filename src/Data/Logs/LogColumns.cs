using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>The columns' names that the user gave. What is null is found by its usual names.</summary>
internal sealed record ColumnNames(string? Arm = null, string? Reward = null, string? Probability = null);

/// <summary>Where a log keeps its arms, rewards and probabilities.</summary>
internal sealed record LogColumns(int Arm, int Reward, int? Probability)
{
    private const int MaxNamesInError = 30;

    // The first name in each list is the one that PsOrleans writes, and takes priority. Two of the others are ambiguous.
    private static readonly string[] ArmNames =
    [
        "arm",
        "armid",
        "armname",
        "chosenarm",
        "action",
        "actionid",
        "item",
        "itemid",
        "variant",
        "variantid",
        "variation",
        "choice",
        "option",
        "treatment",
        "headline",
        "creative",
        "route",
        "server",
    ];

    private static readonly string[] RewardNames =
    [
        "reward",
        "rewards",
        "click",
        "clicks",
        "clicked",
        "conversion",
        "converted",
        "outcome",
        "payoff",
        "revenue",
        "value",
        "y",
        "latency",
        "latencyms",
    ];

    private static readonly string[] ProbabilityNames =
    [
        "probability",
        "propensity",
        "propensityscore",
        "pscore",
        "prob",
        "actionprob",
        "actionprobability",
        "p",
    ];

    /// <summary>The column that names an arm in each row, if there is one. It shows that the sheet is a log.</summary>
    public static int? FindArmLabels(Sheet sheet)
    {
        bool HoldsLabels(int column) => !sheet.Mostly(column, cell => Math.Abs(SheetValue.Number(cell).Point % 1) > 0);
        bool Repeats(int column) =>
            2 * sheet.Sample.DistinctBy(row => row.ElementAtOrDefault(column)).Count() <= sheet.Sample.Count;
        bool IsId(int column) =>
            sheet.Header[column].ToUpperInvariant() is "ARM" or [.., '_' or ' ', 'I', 'D'] && Repeats(column);

        // An arm of a table may well be called "server", so such a name needs more: words under it, or rewards beside it.
        var numbers = sheet.Columns.Where(column => sheet.Mostly(column, SheetValue.IsNumber)).ToList();
        return Matches(sheet, ArmNames)
            .Where(column => !numbers.Contains(column) || Matches(sheet, RewardNames).Count > 0)
            .Concat(numbers.Where(IsId))
            .Where(HoldsLabels)
            .Cast<int?>()
            .FirstOrDefault();
    }

    public static LogColumns Find(Sheet sheet, ColumnNames names, bool withProbabilities)
    {
        var columns = new LogColumns(
            Find(sheet, names.Arm, "--arm", ArmNames),
            Find(sheet, names.Reward, "--reward", RewardNames),
            withProbabilities ? Find(sheet, names.Probability, "--probability", ProbabilityNames) : null);
        return columns.Arm != columns.Reward && columns.Arm != columns.Probability && columns.Reward != columns.Probability
            ? columns
            : throw BadInputException.InFile(
                sheet.Path,
                "one column is given two jobs. Check --arm, --reward and --probability.");
    }

    private static List<int> Matches(Sheet sheet, string[] usual) =>
        [.. sheet.Columns.Where(column => usual.Contains(Spelling.Fold(WithoutUnit(sheet.Header[column]))))];

    private static string WithoutUnit(string header) => header.Split('(', '[')[0];

    private static int Find(Sheet sheet, string? given, string option, string[] usual)
    {
        if (given is not null)
            return sheet.Require(given, option);
        var matches = Matches(sheet, usual[..1]) is { Count: > 0 } own ? own : Matches(sheet, usual);
        if (matches is [var only])
            return only;

        var shown = (matches.Count > 0 ? matches.Select(column => sheet.Header[column]) : sheet.Header)
            .Take(MaxNamesInError)
            .Select(name => $"'{Spelling.Shorten(name)}'");
        var cause =
            matches.Count > 0
                ? $"more than one column may hold the {usual[0]}"
                : $"no column has a usual name for the {usual[0]}";
        throw BadInputException.InFile(sheet.Path, $"{cause}. Give {option} with one of: {string.Join(", ", shown)}.");
    }
}
