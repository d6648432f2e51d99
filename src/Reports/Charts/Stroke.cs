using ScottPlot;

namespace PsOrleans.Reports;

/// <summary>
/// A kind of line. Skia cannot write dashes to SVG, so each kind has a slightly different width, by which <see cref="SvgText"/>
/// finds its lines and adds the dashes.
/// </summary>
internal sealed record Stroke(float Width, LinePattern Pattern, string? SvgDashes)
{
    public static IReadOnlyList<Stroke> All { get; } =
        [new(2, LinePattern.Solid, null), new(2.125f, LinePattern.DenselyDashed, "6 6"), new(2.25f, LinePattern.Dotted, "2 5")];

    /// <summary>The kind with this width, or else the solid one.</summary>
    public static Stroke WithWidth(float width) => All.FirstOrDefault(stroke => stroke.Width == width, All[0]);
}
