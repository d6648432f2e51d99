namespace PsOrleans.Bandits;

/// <summary>One mean reward less another.</summary>
/// <param name="Mean">The difference.</param>
/// <param name="HalfWidth">Half the width of its 95% interval, which is infinite where the data cannot give one.</param>
internal readonly record struct Gap(double Mean, double HalfWidth)
{
    public bool IsClear => Math.Abs(Mean) > HalfWidth;

    /// <summary>The difference in half-widths, so that a clear one is beyond ±1.</summary>
    public double InHalfWidths => Mean == 0 ? 0 : Mean / HalfWidth;
}
