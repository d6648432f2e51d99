using PsOrleans.Bandits;
using PsOrleans.Data;

namespace PsOrleans.Reports;

/// <summary>Writes a file's figures in its own names, units and dates.</summary>
internal sealed class Terms(PeriodTotals totals, DataFile file, Goal goal)
{
    /// <summary>A difference below this share of a figure counts as none.</summary>
    public const double RoundingError = 1e-9;

    private const int MaxListedArms = 4;
    private const double Minute = 60;
    private const double Day = 86_400;

    // Figures have this many significant digits, or more where that is needed to show a difference.
    private const int Digits = 3;
    private const int MaxDecimals = 12;

    private readonly RewardHistory _history = totals.History;

    /// <summary>Whether rewards are shown as percentages.</summary>
    public bool AreRates { get; } = totals.History.IsBinary || file.HasRates;

    /// <summary>The name of the rewards' column, if they have just one.</summary>
    public string? Reward { get; } = OnlyColumn(file, "reward") ?? OnlyColumn(file, "rate");

    /// <summary>What the plays are called.</summary>
    public string Plays { get; } = OnlyColumn(file, "count") ?? (totals.History.Table is null ? "plays" : "rows");

    public string Step => _history.IsTotals ? "period" : "row";

    public bool HasDates => !_history.Dates.IsEmpty && _history.Dates.Span[0] < _history.Dates.Span[^1];

    /// <summary>Words to follow "best", such as " for latency (lower is better)".</summary>
    public string Criterion =>
        (Reward is null or "reward" or "value" ? "" : $" for {Reward}") + goal.Remark();

    public string RewardLabel => Reward is null ? "Average reward" : $"Average {Reward}";

    public string TimeLabel => HasDates ? "Date" : Capitalized(Step);

    private double Scale => AreRates ? 100 : 1;

    private string DateFormat => field ??= ChooseDateFormat(_history.Dates.ToArray());

    public static string Capitalized(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    /// <summary>A name for use in a sentence. A number or a headline gets quotes, so that it stands out.</summary>
    public static string Quoted(string name) => char.IsLetter(name[0]) && !name.Contains(' ') ? name : $"“{name}”";

    public string Arm(int arm) => Quoted(_history.Arms[arm]);

    /// <summary>Such as "A, B and C", or "A, B, C and 12 more".</summary>
    public string Arms(IEnumerable<int> arms)
    {
        var names = arms.Select(Arm).ToList();
        if (names.Count > MaxListedArms)
            names = [.. names[..(MaxListedArms - 1)], $"{names.Count - MaxListedArms + 1:N0} more"];
        return names.Count == 1 ? names[0] : $"{string.Join(", ", names[..^1])} and {names[^1]}";
    }

    /// <summary>A mean reward, with enough digits to tell it from one that is this far away.</summary>
    public string Value(double mean, double distance = 0)
    {
        var decimals = Decimals(mean, Digits);
        if (Math.Abs(distance) > RoundingError * Math.Abs(mean))
            decimals = Math.Max(decimals, Decimals(distance, digits: 1));
        return Write(mean, decimals) + (AreRates ? "%" : "");
    }

    /// <summary>A difference of mean rewards with its interval, such as "1.9 points (95% interval 0.8 to 3.0)".</summary>
    public string Difference(Gap gap)
    {
        var hasInterval = gap.HalfWidth > 0 && double.IsFinite(gap.HalfWidth);
        var decimals = hasInterval
            ? Math.Min(Decimals(gap.HalfWidth, digits: 2), Decimals(Math.Abs(gap.Mean) + gap.HalfWidth, Digits + 1))
            : Decimals(gap.Mean, Digits);
        var size = Write(gap.Mean, decimals) + (AreRates ? " points" : "");
        return hasInterval
            ? $"{size} (95% interval {Write(gap.Mean - gap.HalfWidth, decimals)} to {Write(gap.Mean + gap.HalfWidth, decimals)})"
            : size;
    }

    /// <summary>A step's place on a plot: its date in seconds, or else its number.</summary>
    public double Position(double step) => HasDates ? _history.Dates.Span[(int)Math.Round(step)] : step + 1;

    /// <summary>When a period began.</summary>
    public string Start(int period) => When(totals.FirstStep(period));

    /// <summary>The last step before a period.</summary>
    public string End(int period) => When(totals.FirstStep(period) - 1);

    /// <summary>A chart over time, with this file's axis.</summary>
    public Chart OverTime(string name, string title, string yLabel, IReadOnlyList<Trace> traces) =>
        new(name, title, TimeLabel, yLabel, traces) { HasDates = HasDates, IsPercent = AreRates };

    // Several columns of one role are listed with commas.
    private static string? OnlyColumn(DataFile file, string role) =>
        file.Input.ColumnOf(role) is { } name && !name.Contains(',') ? Spelling.Shorten(name) : null;

    private static string ChooseDateFormat(double[] dates)
    {
        if (dates.All(date => date % Day == 0))
            return "d MMM yyyy";
        var needsSeconds = dates[^1] - dates[0] < Day && dates.Any(date => date % Minute != 0);
        return needsSeconds ? "d MMM yyyy HH:mm:ss" : "d MMM yyyy HH:mm";
    }

    private string When(int step) =>
        HasDates ? DateTicks.ToDate(_history.Dates.Span[step]).ToString(DateFormat, null) : $"{Step} {step + 1:N0}";

    private int Decimals(double size, int digits) =>
        size == 0 ? 0 : (int)Math.Max(0, digits - 1 - Math.Floor(Math.Log10(Math.Abs(Scale * size))));

    // Adding 0 turns −0 into 0.
    private string Write(double value, int decimals) => decimals > MaxDecimals
        ? (Scale * value).ToString("0.###e0", null)
        : (Math.Round(Scale * value, decimals) + 0.0).ToString($"N{decimals}", null);
}
