using System.Text.RegularExpressions;

namespace PsOrleans.Reports;

/// <summary>Adds what Skia leaves out of an SVG file.</summary>
internal static partial class SvgText
{
    /// <summary>Adds dashes, lets the picture scale, and names similar fonts for a viewer that lacks ours.</summary>
    public static string MakePortable(string svg, int width, int height)
    {
        foreach (var stroke in Stroke.All.Where(stroke => stroke.SvgDashes is not null))
        {
            var attribute = FormattableString.Invariant($"stroke-width=\"{stroke.Width}\"");
            svg = svg.Replace(attribute, $"{attribute} stroke-dasharray=\"{stroke.SvgDashes}\"", StringComparison.Ordinal);
        }

        svg = FontFamily().Replace(svg, "$1, Helvetica, Arial, sans-serif\"");
        return svg.Replace("<svg ", $"<svg viewBox=\"0 0 {width} {height}\" ", StringComparison.Ordinal);
    }

    /// <summary>Makes a picture taller, and adds elements to it.</summary>
    public static string Extend(string svg, string elements, int height) =>
        Height().Replace(svg.Insert(svg.LastIndexOf("</svg>", StringComparison.Ordinal), elements), $" height=\"{height}\"", 1);

    [GeneratedRegex(" height=\"[0-9.]+\"")]
    private static partial Regex Height();

    [GeneratedRegex("(<text [^>]*font-family=\"[^\"]*)\"")]
    private static partial Regex FontFamily();
}
