using System.Globalization;
using ScottPlot;
using ScottPlot.AxisPanels;
using ScottPlot.TickGenerators;

namespace PsOrleans.Reports;

/// <summary>All of a chart but its data: its size, title, axes, legend and font.</summary>
internal static class ChartLayout
{
    // In characters.
    private const int MaxLabelLength = 56;
    private const int MaxTitleLength = 80;

    // In pixels.
    private const int PlotWidth = 620;
    private const int MinLabelsWidth = 100;
    private const int LabelPadding = 40;
    private const int CharacterWidth = 7;
    private const int TitleAndAxisHeight = 110;
    private const int DefaultPlotHeight = 310;
    private const int MinPlotHeight = 80;
    private const int LegendEntryHeight = 23;
    private const int SingleDotRowHeight = 26;
    private const int MinSharedRowHeight = 24;
    private const int DotHeight = 8;

    // The space around the data, as a share of its range.
    private const double DataMargin = 0.08;
    private const double LineEndMargin = 0.01;
    private const double MarginBelowZero = 0.03;

    public static (int Width, int Height) Size(Chart chart)
    {
        var longestLabel = Math.Min(Labels(chart).Max(label => label.Length), MaxLabelLength);
        var labelsWidth = Math.Max(MinLabelsWidth, LabelPadding + (CharacterWidth * longestLabel));

        var rowHeight = chart.HasLegend ? Math.Max(MinSharedRowHeight, DotHeight * chart.Traces.Count) : SingleDotRowHeight;
        var plotHeight = chart.Rows is { } rows ? Math.Max(MinPlotHeight, rows.Count * rowHeight) : DefaultPlotHeight;
        var legendHeight = chart.HasLegend ? LegendEntryHeight * chart.Traces.Count : 0;
        return (PlotWidth + labelsWidth, TitleAndAxisHeight + Math.Max(plotHeight, legendHeight));
    }

    /// <summary>Lays out a plot whose data has been added.</summary>
    public static void Apply(Plot plot, Chart chart, string font)
    {
        plot.Title(Shorten(chart.Title, MaxTitleLength), size: 15);
        plot.XLabel(chart.XLabel, size: 14);
        plot.YLabel(chart.YLabel, size: 14);
        StyleAxes(plot, chart);
        ScaleAxes(plot, chart);
        if (chart.HasLegend)
            ShowLegend(plot);
        else
            plot.HideLegend();
        plot.Font.Set(font);
    }

    /// <summary>The name of a font that can write all of the chart's text.</summary>
    public static string FontFor(Chart chart) =>
        Font.For(string.Concat([chart.Title, chart.XLabel, chart.YLabel, .. Labels(chart)]));

    public static string ShortenLabel(string label) => Shorten(label, MaxLabelLength);

    private static IEnumerable<string> Labels(Chart chart) => [.. chart.Rows ?? [], .. chart.Traces.Select(trace => trace.Label)];

    private static void StyleAxes(Plot plot, Chart chart)
    {
        foreach (var axis in new IAxis[] { plot.Axes.Bottom, plot.Axes.Left })
        {
            axis.Label.Bold = false;
            axis.TickLabelStyle.FontSize = 12;
            axis.MinorTickStyle.Length = 0;
            axis.TickGenerator = new NumericAutomatic { LabelFormatter = TickLabel, TickDensity = 0.7 };
        }

        plot.Axes.Left.Label.OffsetX = 4;
        ((YAxisBase)plot.Axes.Left).PaddingBetweenTickAndAxisLabels = new PixelPadding(14, 0);
        plot.Axes.Top.FrameLineStyle.Width = 0;
        plot.Axes.Right.FrameLineStyle.Width = 0;
        plot.Axes.Right.MinimumSize = chart.HasLegend ? 8 : 30;
        plot.Grid.MajorLineColor = Color.FromHex("#E8E8E8");
    }

    private static void ScaleAxes(Plot plot, Chart chart)
    {
        var hasOnlyLines = chart.Traces.All(trace => trace.Marks == Marks.Line);
        plot.Axes.Margins(horizontal: hasOnlyLines ? LineEndMargin : DataMargin, vertical: DataMargin);
        if (chart.Rows is { } rows)
        {
            plot.Axes.Left.SetTicks([.. rows.Select((_, row) => (double)row)], [.. rows.Select(ShortenLabel)]);
            plot.Axes.AutoScale();
            plot.Axes.SetLimitsY(bottom: rows.Count - 0.5, top: -0.5);
        }

        if (chart.MaxY is { } top)
        {
            plot.Axes.AutoScale();
            plot.Axes.SetLimitsY(bottom: -MarginBelowZero * top, top);
        }

        if (chart.IsLogX)
        {
            plot.Axes.Bottom.TickGenerator = new NumericAutomatic
            {
                IntegerTicksOnly = true,
                LabelFormatter = power => TickLabel(Math.Pow(10, power)),
            };
        }
    }

    private static void ShowLegend(Plot plot)
    {
        plot.ShowLegend(Edge.Right).Padding = new PixelPadding(4, 0);
        plot.Legend.Orientation = Orientation.Vertical;
        plot.Legend.FontSize = 13;
        plot.Legend.OutlineWidth = 0;
        plot.Legend.ShadowColor = Colors.Transparent;
    }

    private static string TickLabel(double value) =>
        value.ToString(
            Math.Abs(value) is 0 or (>= 1e-6 and < 1e10) ? "#,0.#########" : "0.######e0",
            CultureInfo.InvariantCulture);

    // Names from a sweep differ at their end, so the cut is in the middle.
    private static string Shorten(string text, int maxLength)
    {
        var letters = new StringInfo(text);
        var length = letters.LengthInTextElements;
        var half = maxLength / 2;
        return length <= maxLength
            ? text
            : $"{letters.SubstringByTextElements(0, half - 1)}…{letters.SubstringByTextElements(length - half)}";
    }
}
