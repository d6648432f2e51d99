using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>The names under which a log keeps one of its columns. The first is PsOrleans's own, and takes priority.</summary>
internal sealed class UsualNames(string option, string names)
{
    private readonly string[] _names = names.Split(' ');

    public static UsualNames Arm { get; } = new(
        "--arm",
        "arm armid armname chosenarm action actionid item itemid variant variantid variation choice option treatment headline "
        + "creative route server");

    public static UsualNames Reward { get; } = new(
        "--reward",
        "reward rewards click clicks clicked conversion converted outcome payoff revenue value y latency latencyms");

    public static UsualNames Probability { get; } = new(
        "--probability",
        "probability propensity propensityscore pscore prob actionprob actionprobability p");

    public static UsualNames Weight { get; } = new(
        "--weight",
        "weight weights sampleweight samplingweight importance importanceweight rowweight wt w");

    /// <summary>The columns with PsOrleans's own name, or else with any of the others.</summary>
    public List<int> In(Sheet sheet) => Matches(sheet, _names[..1]) is { Count: > 0 } own ? own : All(sheet);

    public List<int> All(Sheet sheet) => Matches(sheet, _names);

    /// <summary>The error for a role that more than one of these columns may have.</summary>
    public BadInputException Several(Sheet sheet, IEnumerable<int> columns, string otherwise = "") =>
        sheet.Error($"more than one column may hold the {_names[0]}. {Advice(sheet, columns)}{otherwise}");

    /// <summary>The error for a role that no column shows.</summary>
    public BadInputException None(Sheet sheet, IEnumerable<int> columns, string otherwise = "") =>
        sheet.Error($"no column has a usual name for the {_names[0]}. {Advice(sheet, columns)}{otherwise}");

    private static List<int> Matches(Sheet sheet, string[] names) =>
        [.. sheet.Columns.Where(column => names.Contains(Spelling.Fold(HeaderWords.WithoutUnit(sheet.Header[column]))))];

    private string Advice(Sheet sheet, IEnumerable<int> columns) => $"Give {option} with one of: {sheet.Quote(columns)}.";
}
