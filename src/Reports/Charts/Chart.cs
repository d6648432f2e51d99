using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>What a plot shows, apart from how it is drawn.</summary>
/// <param name="File">Its files' name, without the extension.</param>
/// <param name="Title">The text above it.</param>
/// <param name="XLabel">The horizontal axis's label.</param>
/// <param name="YLabel">The vertical axis's label.</param>
/// <param name="Traces">The data.</param>
internal sealed record Chart(string File, string Title, string XLabel, string YLabel, IReadOnlyList<Trace> Traces)
{
    /// <summary>A plot with more cannot be read. The CSV files hold all.</summary>
    public const int MaxPolicies = 20;

    /// <summary>A little above 1, so that a line at 1 is not cut.</summary>
    public const double MaxYForShares = 1.03;

    private const double MinRatioForLogAxis = 100;

    /// <summary>Labels for rows 0, 1 and so on from the top, which makes it a dot plot with the values along x.</summary>
    public IReadOnlyList<string>? Rows { get; init; }

    /// <summary>Cuts the vertical axis to run from 0 to this.</summary>
    public double? MaxY { get; init; }

    /// <summary>Whether x is a time in seconds since 1970.</summary>
    public bool HasDates { get; init; }

    /// <summary>Whether the values are written as percentages.</summary>
    public bool IsPercent { get; init; }

    /// <summary>Whether the values are shares of the plays, and so not in the rewards' unit.</summary>
    public bool IsShare { get; init; }

    public bool IsLogX { get; init; }

    public bool HasLegend { get; init; } = true;

    public static bool NeedsLogAxis(double lowest, double highest) => lowest > 0 && highest >= MinRatioForLogAxis * lowest;

    /// <summary>A dot plot with a row for each trace, which its label names.</summary>
    public static Chart OfRows(string file, string title, string xLabel, string yLabel, List<Trace> dots) =>
        new(file, title, xLabel, yLabel, dots) { Rows = dots.ConvertAll(dot => dot.Label), HasLegend = false };
}

/// <summary>A series of points, each with half the width of its interval (0 or NaN for none).</summary>
internal sealed record Trace(
    string Label,
    Pen Pen,
    IReadOnlyList<(double X, double Y, double HalfWidth)> Points,
    Marks Marks = Marks.Line)
{
    /// <summary>A curve's average between each point and the one before.</summary>
    public static Trace Recent(string label, Pen pen, Curve curve) =>
        new(label, pen, [.. curve.Steps.Select((step, point) => ((double)step, curve.Recent(point), 0.0))]);
}

internal enum Marks
{
    /// <summary>A line, with its intervals as a band.</summary>
    Line,

    /// <summary>Dots, with their intervals as bars.</summary>
    Dots,

    /// <summary>Dots with bars, joined by a line.</summary>
    JoinedDots,
}
