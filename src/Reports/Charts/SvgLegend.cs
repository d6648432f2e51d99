using System.Security;
using static System.FormattableString;

namespace PsOrleans.Reports;

/// <summary>A legend that flows in lines under a narrow plot. ScottPlot's own cuts off entries there.</summary>
internal static class SvgLegend
{
    // In pixels.
    private const int Margin = 16;
    private const int LineHeight = 20;
    private const int SymbolWidth = 18;
    private const int TextIndent = 24;
    private const int Gap = 12;
    private const double CharacterWidth = 7.5;

    /// <summary>Returns the legend's SVG elements, and their height.</summary>
    /// <param name="entries">Each trace, with the text to show for it.</param>
    /// <param name="width">The width of the picture.</param>
    /// <param name="top">Where the legend begins.</param>
    /// <param name="font">The font's name.</param>
    public static (string Elements, int Height) Draw(IEnumerable<(Trace, string)> entries, int width, int top, string font)
    {
        List<string> elements = [];
        var x = (double)Margin;
        var y = top + (LineHeight / 2);
        foreach (var (trace, label) in entries)
        {
            var length = TextIndent + (CharacterWidth * label.Length);
            if (x > Margin && x + length > width - Margin)
            {
                x = Margin;
                y += LineHeight;
            }

            elements.Add(Symbol(trace, x, y));
            elements.Add(Invariant($"""<text x="{x + TextIndent}" y="{y + 4}" font-size="13" """)
                + $"""font-family="{SecurityElement.Escape(font)}">{SecurityElement.Escape(label)}</text>""");
            x += length + Gap;
        }

        return (string.Concat(elements), y + LineHeight - top);
    }

    // A line has its stroke's width, by which it later gets its dashes.
    private static string Symbol(Trace trace, double x, int y)
    {
        var stroke = trace.Pen.Stroke;
        return trace.Marks == Marks.Dots
            ? Invariant($"""<circle cx="{x + (SymbolWidth / 2)}" cy="{y}" r="4" fill="{trace.Pen.Colour}"/>""")
            : Invariant($"""<path d="M{x} {y}h{SymbolWidth}" stroke="{trace.Pen.Colour}" stroke-width="{stroke.Width}"/>""");
    }
}
