namespace PsOrleans.Silo;

/// <summary>A range of values, and how its ticks are written.</summary>
internal sealed record Axis(double Low, double High, Func<double, string>? Label = null)
{
    private const int MaxTicks = 6;
    private const int MinIntervals = 4;

    // A range narrower than this, beside its values or outright, is rounding error around one value.
    private const double RelativeResolution = 1e-13;
    private const double AbsoluteResolution = 1e-100;

    // Values this many times the range from zero differ only in their last digits.
    private const double MaxOffsetInRanges = 1e4;

    // Points far off the chart are drawn no further away than this many times its size.
    private const double MaxOvershoot = 10;

    /// <summary>Round values, unless it is given others.</summary>
    public IReadOnlyList<double> Ticks
    {
        get => field
            ?? [.. Enumerable.Range(0, MaxTicks).Select(i => (Math.Ceiling(Low / Step) + i) * Step).Where(tick => tick <= High)];
        init;
    }

    /// <summary>The distance between ticks: 2, 5 or 10 times a power of ten.</summary>
    private double Step
    {
        get
        {
            var unit = Math.Pow(10, Math.Floor(Math.Log10((High - Low) / MinIntervals)));
            return unit * ((High - Low) / unit) switch { < 10 => 2, < 22 => 5, _ => 10 };
        }
    }

    /// <summary>Holds the values, with a margin.</summary>
    public static Axis Around(IEnumerable<double> values)
    {
        var finite = values.Where(double.IsFinite).DefaultIfEmpty().ToList();
        var low = finite.Min();
        var high = finite.Max();
        var isOneValue = high - low <= (RelativeResolution * Math.Abs(high)) + AbsoluteResolution;
        var margin = isOneValue ? Math.Max(Math.Abs(high) / 10, 0.5) : (high - low) / 20;
        return new Axis(low - margin, high + margin);
    }

    /// <summary>Whether its values are shares, which are written as percentages.</summary>
    public bool IsPercent { get; init; }

    /// <summary>The value from which ticks count, where they would otherwise differ only in their last digits.</summary>
    public double? Origin => Label is null && Math.Abs(Low) > MaxOffsetInRanges * (High - Low) ? Ticks[0] : null;

    public string Write(double tick)
    {
        if (Label is not null)
            return Label(tick);
        if (Origin is { } origin)
            return $"+{Short(tick - origin)}";
        return IsPercent ? $"{100 * Math.Round(tick / Step) * Step:G6}%" : Short(tick);
    }

    public double Share(double value) => Math.Clamp((value - Low) / (High - Low), -MaxOvershoot, MaxOvershoot);

    private string Short(double tick)
    {
        var value = Math.Round(tick / Step) * Step;
        return value == 0 ? "0" : Step switch
        {
            >= 1e9 => $"{value / 1e9:N0}G",
            >= 1e6 => $"{value / 1e6:N0}M",
            >= 1e4 => $"{value / 1e3:N0}k",
            >= 1 => $"{value:N0}",
            _ => $"{value:G6}",
        };
    }
}
