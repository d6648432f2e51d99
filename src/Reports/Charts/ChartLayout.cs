using System.Globalization;
using ScottPlot;
using ScottPlot.AxisPanels;
using ScottPlot.TickGenerators;

namespace PsOrleans.Reports;

/// <summary>All of a chart but its data: its size, title, axes, legend and font.</summary>
/// <param name="chart">The chart.</param>
/// <param name="isNarrow">Whether it is for a phone, where the title wraps and the legend is drawn apart.</param>
internal sealed class ChartLayout(Chart chart, bool isNarrow)
{
    // In characters.
    private const int MaxLabelLength = 56;
    private const int MaxTitleLength = 80;
    private const int NarrowLineLength = 36;
    private const int NarrowRowLabelLength = 20;

    // In pixels.
    private const int PlotWidth = 620;
    private const int NarrowWidth = 380;
    private const int MinLabelsWidth = 100;
    private const int LabelPadding = 40;
    private const int CharacterWidth = 7;
    private const int TitleAndAxisHeight = 110;
    private const int TitleLineHeight = 20;
    private const int DefaultPlotHeight = 310;
    private const int NarrowPlotHeight = 250;
    private const int MinPlotHeight = 80;
    private const int LegendEntryHeight = 23;
    private const int SingleDotRowHeight = 26;
    private const int MinSharedRowHeight = 24;
    private const int DotHeight = 8;

    private const int MaxDateTicks = 7;
    private const int MaxNarrowDateTicks = 4;

    // The space around the data, as a share of its range.
    private const double DataMargin = 0.08;
    private const double LineEndMargin = 0.01;
    private const double MarginBelowZero = 0.03;

    public (int Width, int Height) Size
    {
        get
        {
            var rowHeight = chart.HasLegend ? Math.Max(MinSharedRowHeight, DotHeight * chart.Traces.Count) : SingleDotRowHeight;
            var usualHeight = isNarrow ? NarrowPlotHeight : DefaultPlotHeight;
            var plotHeight = chart.Rows is { } rows ? Math.Max(MinPlotHeight, rows.Count * rowHeight) : usualHeight;
            if (isNarrow)
                return (NarrowWidth, TitleAndAxisHeight + (TitleLineHeight * (TitleLines().Count - 1)) + plotHeight);

            var legendHeight = chart.HasLegend ? LegendEntryHeight * chart.Traces.Count : 0;
            var longestLabel = Math.Min(Labels.Max(label => label.Length), MaxLabelLength);
            var labelsWidth = Math.Max(MinLabelsWidth, LabelPadding + (CharacterWidth * longestLabel));
            return (PlotWidth + labelsWidth, TitleAndAxisHeight + Math.Max(plotHeight, legendHeight));
        }
    }

    /// <summary>The name of a font that can write all of the chart's text.</summary>
    public string FontName => Font.For(string.Concat([chart.Title, chart.XLabel, chart.YLabel, .. Labels]));

    private IEnumerable<string> Labels => [.. chart.Rows ?? [], .. chart.Traces.Select(trace => trace.Label)];

    /// <summary>Lays out a plot whose data has been added.</summary>
    public void Apply(Plot plot, string font)
    {
        plot.Title(string.Join('\n', TitleLines()), size: isNarrow ? 14 : 15);
        plot.XLabel(Shorten(chart.XLabel, isNarrow ? NarrowLineLength : MaxTitleLength), size: 14);
        plot.YLabel(isNarrow && chart.Rows is not null ? "" : chart.YLabel, size: isNarrow ? 13 : 14);
        StyleAxes(plot);
        ScaleAxes(plot);
        if (chart.HasLegend && !isNarrow)
            ShowLegend(plot);
        else
            plot.HideLegend();
        plot.Font.Set(font);
    }

    public string LegendText(string label) => Shorten(label, isNarrow ? NarrowLineLength : MaxLabelLength);

    private static string TickLabel(double value) =>
        value.ToString(
            Math.Abs(value) is 0 or (>= 1e-6 and < 1e10) ? "#,0.#########" : "0.######e0",
            CultureInfo.InvariantCulture);

    private static string PercentLabel(double value) => $"{TickLabel(100 * value)}%";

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

    private List<string> TitleLines()
    {
        var title = Shorten(chart.Title, MaxTitleLength);
        if (!isNarrow)
            return [title];

        // A title is centred over the data, which the labels of rows push aside.
        var room = NarrowLineLength - (Math.Min(chart.Rows?.Max(row => row.Length) ?? 0, NarrowRowLabelLength) / 2);
        List<string> lines = [];
        foreach (var word in title.Split(' ').Select(word => Shorten(word, room)))
        {
            if (lines.Count > 0 && lines[^1].Length + 1 + word.Length <= room)
                lines[^1] += $" {word}";
            else
                lines.Add(word);
        }

        return lines;
    }

    private void StyleAxes(Plot plot)
    {
        IAxis values = chart.Rows is null ? plot.Axes.Left : plot.Axes.Bottom;
        foreach (var axis in new IAxis[] { plot.Axes.Bottom, plot.Axes.Left })
        {
            axis.Label.Bold = false;
            axis.TickLabelStyle.FontSize = 12;
            axis.MinorTickStyle.Length = 0;
            axis.TickGenerator = new NumericAutomatic
            {
                LabelFormatter = chart.IsPercent && axis == values ? PercentLabel : TickLabel,
                TickDensity = 0.7,
            };
        }

        plot.Axes.Left.Label.OffsetX = 4;
        ((YAxisBase)plot.Axes.Left).PaddingBetweenTickAndAxisLabels = new PixelPadding(14, 0);
        plot.Axes.Top.FrameLineStyle.Width = 0;
        plot.Axes.Right.FrameLineStyle.Width = 0;
        plot.Axes.Right.MinimumSize = chart.HasLegend && !isNarrow ? 8 : 30;
        plot.Grid.MajorLineColor = Color.FromHex("#E8E8E8");
    }

    private void ScaleAxes(Plot plot)
    {
        var hasOnlyLines = chart.Traces.All(trace => trace.Marks == Marks.Line);
        plot.Axes.Margins(horizontal: hasOnlyLines ? LineEndMargin : DataMargin, vertical: DataMargin);
        if (chart.Rows is { } rows)
        {
            var labels = rows.Select(row => Shorten(row, isNarrow ? NarrowRowLabelLength : MaxLabelLength));
            plot.Axes.Left.SetTicks([.. rows.Select((_, row) => (double)row)], [.. labels]);
            plot.Axes.AutoScale();
            plot.Axes.SetLimitsY(bottom: rows.Count - 0.5, top: -0.5);
        }

        if (chart.MaxY is { } top)
        {
            plot.Axes.AutoScale();
            plot.Axes.SetLimitsY(bottom: -MarginBelowZero * top, top);
        }

        if (chart.HasDates)
        {
            var times = chart.Traces.SelectMany(trace => trace.Points).Select(point => point.X).ToList();
            var ticks = DateTicks.Between(times.Min(), times.Max(), isNarrow ? MaxNarrowDateTicks : MaxDateTicks).ToList();
            plot.Axes.Bottom.SetTicks([.. ticks.Select(tick => tick.At)], [.. ticks.Select(tick => tick.Label)]);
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
}
