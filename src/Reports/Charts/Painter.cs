using System.Globalization;
using System.Text.RegularExpressions;
using ScottPlot;
using ScottPlot.AxisPanels;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace PsOrleans.Reports;

/// <summary>A chart as files.</summary>
internal sealed record Picture(Chart Chart, string Svg, byte[] Png);

/// <summary>Draws charts with ScottPlot.</summary>
internal static partial class Painter
{
    private const int PlotWidth = 620;
    private const int PngScale = 2;
    private const int LongestLabel = 56;
    private const int LongestTitle = 80;

    private static readonly MarkerShape[] Markers =
    [
        MarkerShape.FilledCircle,
        MarkerShape.FilledSquare,
        MarkerShape.FilledTriangleUp,
        MarkerShape.FilledDiamond,
        MarkerShape.FilledTriangleDown,
    ];

    // Skia cannot write dashes to SVG. So each kind has a width of its own, by which they are added to the text afterwards.
    private static readonly (float Width, LinePattern Pattern, string Svg)[] Strokes =
        [(2, LinePattern.Solid, "none"), (2.125f, LinePattern.DenselyDashed, "6 6"), (2.25f, LinePattern.Dotted, "2 5")];

    /// <summary>Draws groups of charts in parallel. The pictures are filed under their group's place.</summary>
    public static ILookup<int, Picture> Paint(IEnumerable<IEnumerable<Chart>> groups, int threads) => groups
        .SelectMany((charts, group) => charts.Select(chart => (group, chart)))
        .AsParallel().AsOrdered().WithDegreeOfParallelism(Math.Min(threads, Environment.ProcessorCount))
        .Select(each => (each.group, Picture: Paint(each.chart)))
        .AsSequential()
        .ToLookup(each => each.group, each => each.Picture);

    private static Picture Paint(Chart chart)
    {
        var font = Font.For(
            string.Concat([
                chart.Title,
                chart.XLabel,
                chart.YLabel,
                .. chart.Rows ?? [],
                .. chart.Traces.Select(trace => trace.Label),
            ]));
        if (chart.IsLogX)
        {
            chart = chart with
            {
                Traces =
                [
                    .. chart.Traces.Select(trace =>
                        trace with
                        {
                            Points = [.. trace.Points.Select(point => point with { X = Math.Log10(point.X) })],
                        }),
                ],
            };
        }

        using var plot = new Plot();
        foreach (var trace in chart.Traces)
            DrawIntervals(plot, trace, alongX: chart.Rows is not null);
        var series = chart.Traces.Select(trace => DrawPoints(plot, trace)).ToList();
        Dress(plot, chart);
        plot.Font.Set(font);

        var longest = chart.Traces.Select(trace => trace.Label)
            .Concat(chart.Rows ?? [])
            .Max(label => Math.Min(label.Length, LongestLabel));
        var width = PlotWidth + Math.Max(100, 40 + (7 * longest));
        var rows = chart.Rows?.Count * (chart.HasLegend ? Math.Max(24, 8 * chart.Traces.Count) : 26);
        var height = 110 + Math.Max(rows ?? 310, Math.Max(80, chart.HasLegend ? 23 * chart.Traces.Count : 0));
        var svg = plot.GetSvgXml(width, height);
        series.ForEach(each =>
            each.LinePattern = Strokes.FirstOrDefault(stroke => stroke.Width == each.LineWidth, Strokes[0]).Pattern);
        plot.ScaleFactor = PngScale;
        using var image = plot.GetImage(PngScale * width, PngScale * height);
        return new Picture(chart, Portable(svg, width, height), image.GetImageBytes(ImageFormat.Png));
    }

    private static void DrawIntervals(Plot plot, Trace trace, bool alongX)
    {
        var points = trace.Points.Where(point => point.Reach > 0 || (point.Reach == 0 && trace.Marks == Marks.Line)).ToList();
        var colour = Color.FromHex(trace.Pen.Colour);
        if (!points.Any(point => point.Reach > 0))
            return;
        if (trace.Marks == Marks.Line)
        {
            var band = plot.Add.FillY([.. points.Select(point => (point.X, point.Y + point.Reach, point.Y - point.Reach))]);
            (band.FillColor, band.LineWidth) = (colour.WithAlpha(0.2), 0);
            return;
        }

        foreach (var (x, y, reach) in points)
        {
            var bar = alongX ? plot.Add.Line(x - reach, y, x + reach, y) : plot.Add.Line(x, y - reach, x, y + reach);
            (bar.Color, bar.LineWidth) = (colour, 1.5f);
        }
    }

    private static Scatter DrawPoints(Plot plot, Trace trace)
    {
        var series = plot.Add.Scatter(
            trace.Points.Select(point => new Coordinates(point.X, point.Y)).ToArray(),
            Color.FromHex(trace.Pen.Colour));
        series.LegendText = Shorten(trace.Label, LongestLabel);
        series.LineWidth =
            trace.Marks == Marks.Dots ? 0
            : trace.Points.Count > 1000 ? 1
            : Strokes[trace.Pen.Dashes % Strokes.Length].Width;
        series.MarkerShape = Markers[trace.Pen.Marker % Markers.Length];
        series.MarkerSize = trace.Marks == Marks.Line && trace.Points.Count > 1 ? 0 : trace.Points.Count > 50 ? 4 : 8;
        return series;
    }

    private static void Dress(Plot plot, Chart chart)
    {
        plot.Title(Shorten(chart.Title, LongestTitle), size: 15);
        plot.XLabel(chart.XLabel, size: 14);
        plot.YLabel(chart.YLabel, size: 14);
        foreach (var axis in new IAxis[] { plot.Axes.Bottom, plot.Axes.Left })
        {
            (axis.Label.Bold, axis.TickLabelStyle.FontSize, axis.MinorTickStyle.Length) = (false, 12, 0);
            axis.TickGenerator = new NumericAutomatic { LabelFormatter = Tick, TickDensity = 0.7 };
        }

        plot.Axes.Left.Label.OffsetX = 4;
        ((YAxisBase)plot.Axes.Left).PaddingBetweenTickAndAxisLabels = new PixelPadding(14, 0);
        plot.Axes.Top.FrameLineStyle.Width = plot.Axes.Right.FrameLineStyle.Width = 0;
        plot.Axes.Right.MinimumSize = chart.HasLegend ? 8 : 30;
        plot.Grid.MajorLineColor = Color.FromHex("#E8E8E8");
        plot.Axes.Margins(chart.Traces.All(trace => trace.Marks == Marks.Line) ? 0.01 : 0.08, 0.08);
        if (chart.Rows is { } rows)
        {
            plot.Axes.Left.SetTicks(
                [.. rows.Select((_, row) => (double)row)],
                [.. rows.Select(row => Shorten(row, LongestLabel))]);
            plot.Axes.AutoScale();
            plot.Axes.SetLimitsY(bottom: rows.Count - 0.5, top: -0.5);
        }

        if (chart.Top is { } top)
        {
            plot.Axes.AutoScale();
            plot.Axes.SetLimitsY(bottom: -0.03 * top, top);
        }

        if (chart.IsLogX)
        {
            plot.Axes.Bottom.TickGenerator = new NumericAutomatic
            {
                IntegerTicksOnly = true,
                LabelFormatter = power => Tick(Math.Pow(10, power)),
            };
        }

        if (!chart.HasLegend)
        {
            plot.HideLegend();
            return;
        }

        plot.ShowLegend(Edge.Right).Padding = new PixelPadding(4, 0);
        (plot.Legend.Orientation, plot.Legend.FontSize) = (Orientation.Vertical, 13);
        (plot.Legend.OutlineWidth, plot.Legend.ShadowColor) = (0, Colors.Transparent);
    }

    private static string Tick(double value) =>
        value.ToString(
            Math.Abs(value) is 0 or (>= 1e-6 and < 1e10) ? "#,0.#########" : "0.######e0",
            CultureInfo.InvariantCulture);

    // Names from a sweep differ at their end, so the cut is in the middle.
    private static string Shorten(string text, int longest)
    {
        var letters = new StringInfo(text);
        var (length, half) = (letters.LengthInTextElements, longest / 2);
        return length <= longest
            ? text
            : $"{letters.SubstringByTextElements(0, half - 1)}…{letters.SubstringByTextElements(length - half)}";
    }

    // Lets the picture scale, and fall back on a like font where the viewer lacks ours.
    private static string Portable(string svg, int width, int height) => FontFamily()
        .Replace(Strokes[1..].Aggregate(svg, Dash), "$1, Helvetica, Arial, sans-serif\"")
        .Replace("<svg ", $"<svg viewBox=\"0 0 {width} {height}\" ", StringComparison.Ordinal);

    private static string Dash(string svg, (float Width, LinePattern Pattern, string Svg) stroke)
    {
        var width = FormattableString.Invariant($"stroke-width=\"{stroke.Width}\"");
        return svg.Replace(width, $"{width} stroke-dasharray=\"{stroke.Svg}\"", StringComparison.Ordinal);
    }

    [GeneratedRegex("(<text [^>]*font-family=\"[^\"]*)\"")]
    private static partial Regex FontFamily();
}
