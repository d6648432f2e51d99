using ScottPlot;
using ScottPlot.Plottables;

namespace PsOrleans.Reports;

/// <summary>A chart as files, and as a narrow picture for a page on a phone.</summary>
internal sealed record Picture(Chart Chart, string Svg, byte[] Png, string NarrowSvg);

/// <summary>Draws charts with ScottPlot.</summary>
internal static class Painter
{
    private const int PngScale = 2;
    private const double BandOpacity = 0.2;
    private const float BarWidth = 1.5f;
    private const float LargeMarker = 8;
    private const float SmallMarker = 4;

    // A series with more points than these gets a thinner line, or smaller markers.
    private const int MaxPointsForThickLine = 1000;
    private const int MaxPointsForLargeMarkers = 50;

    private static readonly MarkerShape[] Markers =
    [
        MarkerShape.FilledCircle,
        MarkerShape.FilledSquare,
        MarkerShape.FilledTriangleUp,
        MarkerShape.FilledDiamond,
        MarkerShape.FilledTriangleDown,
    ];

    /// <summary>Draws groups of charts in parallel. The pictures are keyed by their group's index.</summary>
    public static ILookup<int, Picture> Paint(IEnumerable<IEnumerable<Chart>> groups, int threads) => groups
        .SelectMany((charts, group) => charts.Select(chart => (group, chart)))
        .AsParallel().AsOrdered().WithDegreeOfParallelism(Math.Min(threads, Environment.ProcessorCount))
        .Select(each => (each.group, Picture: Paint(each.chart)))
        .AsSequential()
        .ToLookup(each => each.group, each => each.Picture);

    private static Picture Paint(Chart chart)
    {
        var narrow = new ChartLayout(chart, isNarrow: true);
        using var narrowPlot = Draw(chart, narrow);
        var wide = new ChartLayout(chart, isNarrow: false);
        using var plot = Draw(chart, wide);
        var svg = Svg(plot, wide);

        foreach (var series in plot.GetPlottables<Scatter>())
            series.LinePattern = Stroke.WithWidth(series.LineWidth).Pattern;
        plot.ScaleFactor = PngScale;
        var (width, height) = wide.Size;
        using var image = plot.GetImage(PngScale * width, PngScale * height);
        return new Picture(chart, svg, image.GetImageBytes(ImageFormat.Png), NarrowSvg(chart, narrowPlot, narrow));
    }

    private static Plot Draw(Chart chart, ChartLayout layout)
    {
        // This also sets the default font, which a new plot reads.
        var font = layout.FontName;
        var plot = new Plot();
        var traces = chart.IsLogX ? [.. chart.Traces.Select(WithLogX)] : chart.Traces;
        foreach (var trace in traces)
            DrawIntervals(plot, trace, alongX: chart.Rows is not null);
        foreach (var trace in traces)
            DrawPoints(plot, trace, layout.LegendText(trace.Label));
        layout.Apply(plot, font);
        return plot;
    }

    private static string Svg(Plot plot, ChartLayout layout)
    {
        var (width, height) = layout.Size;
        return SvgText.MakePortable(plot.GetSvgXml(width, height), width, height);
    }

    private static string NarrowSvg(Chart chart, Plot plot, ChartLayout layout)
    {
        if (!chart.HasLegend)
            return Svg(plot, layout);

        var (width, height) = layout.Size;
        var entries = chart.Traces.Select(trace => (trace, layout.LegendText(trace.Label)));
        var legend = SvgLegend.Draw(entries, width, top: height, layout.FontName);
        var svg = SvgText.Extend(plot.GetSvgXml(width, height), legend.Elements, height + legend.Height);
        return SvgText.MakePortable(svg, width, height + legend.Height);
    }

    private static Trace WithLogX(Trace trace) =>
        trace with { Points = [.. trace.Points.Select(point => point with { X = Math.Log10(point.X) })] };

    private static void DrawIntervals(Plot plot, Trace trace, bool alongX)
    {
        if (!trace.Points.Any(point => point.HalfWidth > 0))
            return;

        var colour = Color.FromHex(trace.Pen.Colour);
        if (trace.Marks == Marks.Line)
        {
            var points = trace.Points.Where(point => point.HalfWidth >= 0);
            var band = plot.Add.FillY([.. points.Select(each => (each.X, each.Y + each.HalfWidth, each.Y - each.HalfWidth))]);
            band.FillColor = colour.WithAlpha(BandOpacity);
            band.LineWidth = 0;
            return;
        }

        foreach (var (x, y, halfWidth) in trace.Points.Where(point => point.HalfWidth > 0))
        {
            var bar = alongX
                ? plot.Add.Line(x - halfWidth, y, x + halfWidth, y)
                : plot.Add.Line(x, y - halfWidth, x, y + halfWidth);
            bar.Color = colour;
            bar.LineWidth = BarWidth;
        }
    }

    private static void DrawPoints(Plot plot, Trace trace, string legendText)
    {
        var series = plot.Add.Scatter(
            trace.Points.Select(point => new Coordinates(point.X, point.Y)).ToArray(),
            Color.FromHex(trace.Pen.Colour));
        series.LegendText = legendText;
        series.LineWidth = LineWidth(trace);
        series.MarkerShape = Markers[trace.Pen.Marker % Markers.Length];
        series.MarkerSize = MarkerSize(trace);
    }

    private static float LineWidth(Trace trace) => trace switch
    {
        { Marks: Marks.Dots } => 0,
        { Points.Count: > MaxPointsForThickLine } => 1,
        _ => trace.Pen.Stroke.Width,
    };

    private static float MarkerSize(Trace trace) => trace switch
    {
        { Marks: Marks.Line, Points.Count: > 1 } => 0,
        { Points.Count: > MaxPointsForLargeMarkers } => SmallMarker,
        _ => LargeMarker,
    };
}
