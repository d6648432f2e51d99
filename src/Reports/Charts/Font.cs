using ScottPlot;
using SkiaSharp;

namespace PsOrleans.Reports;

/// <summary>Brings the Inter typeface from Fonts/, since a machine with no fonts would get plots with no text.</summary>
internal sealed class Font : IFontResolver
{
    private const string Family = "Inter";

    private static readonly Font Inter = new();

    private readonly SKTypeface _regular = Load("Inter-Regular.ttf");
    private readonly SKTypeface _bold = Load("Inter-SemiBold.ttf");

    private Font()
    {
        Fonts.FontResolvers.Insert(0, this);
        Fonts.Default = Family;
    }

    /// <summary>Inter if it can write the text, or else a font on this machine that can, if there is one.</summary>
    public static string For(string text)
    {
        var missing = text.EnumerateRunes().FirstOrDefault(rune => !Inter._regular.ContainsGlyph(rune.Value)).Value;
        return missing == 0 ? Family : SKFontManager.Default.MatchCharacter(missing)?.FamilyName ?? Family;
    }

    public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic)
    {
        if (fontName != Family)
            return null;
        return bold ? _bold : _regular;
    }

    public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
        CreateTypeface(fontName, weight > FontWeight.Medium, italic: false);

    private static SKTypeface Load(string name)
    {
        using var file = typeof(Font).Assembly.GetManifestResourceStream(name)!;
        return SKTypeface.FromData(SKData.Create(file));
    }
}
