namespace PsOrleans.Silo;

/// <summary>A range of values, and how its ticks are written.</summary>
internal sealed record Axis(double Low, double High, Func<double, string>? Label = null)
{
    /// <summary>Round values, unless it is given others.</summary>
    public IReadOnlyList<double> Ticks
    {
        get =>
            field ?? [.. Enumerable.Range(0, 6).Select(i => (Math.Ceiling(Low / Step) + i) * Step).Where(tick => tick <= High)];
        init;
    }

    private double Step => Math.Pow(10, Math.Floor(Math.Log10((High - Low) / 4))) is var unit
        ? unit * ((High - Low) / unit) switch { < 9 => 2, < 22 => 5, _ => 10 }
        : 0;

    /// <summary>Holds the values, with a margin.</summary>
    public static Axis Around(IEnumerable<double> values)
    {
        var finite = values.Where(double.IsFinite).DefaultIfEmpty().ToList();
        var (low, high) = (finite.Min(), finite.Max());
        var margin = high - low > (1e-13 * Math.Abs(high)) + 1e-100 ? (high - low) / 20 : Math.Max(Math.Abs(high) / 10, 0.5);
        return new Axis(low - margin, high + margin);
    }

    /// <summary>The value from which ticks count, where they would otherwise differ only in their last digits.</summary>
    public double? Origin => Label is null && Math.Abs(Low) > 1e4 * (High - Low) ? Ticks[0] : null;

    public string Write(double tick) => Label?.Invoke(tick) ?? (Origin is { } origin ? $"+{Short(tick - origin)}" : Short(tick));

    public double Share(double value) => Math.Clamp((value - Low) / (High - Low), -10, 10);

    private string Short(double value) => (value = Math.Round(value / Step) * Step, Step) switch
    {
        (0, _) => "0",
        (_, >= 1e9) => $"{value / 1e9:N0}G",
        (_, >= 1e6) => $"{value / 1e6:N0}M",
        (_, >= 1e4) => $"{value / 1e3:N0}k",
        (_, >= 1) => $"{value:N0}",
        _ => $"{value:G6}",
    };
}
