using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using ScottPlot;
using SkiaSharp;

namespace PsOrleans.Reports;

/// <summary>
/// Brings the Inter typeface (SIL Open Font License), since a machine with no fonts would get plots with no text.
/// Its files come out of the resources of the Avalonia.Fonts.Inter package, which is read and never loaded.
/// </summary>
internal sealed class Font : IFontResolver
{
    private const string Family = "Inter";

    private static readonly Font Inter = new();

    private readonly SKTypeface _regular;
    private readonly SKTypeface _bold;

    private Font()
    {
        using var package = new PEReader(typeof(Font).Assembly.GetManifestResourceStream("inter")!);
        var metadata = package.GetMetadataReader();
        var resource = metadata.ManifestResources.Select(metadata.GetManifestResource)
            .Single(each => metadata.StringComparer.Equals(each.Name, "!AvaloniaResources"));
        var resources = package.GetSectionData(package.PEHeaders.CorHeader!.ResourcesDirectory.RelativeVirtualAddress)
            .GetReader();
        resources.Offset = (int)resource.Offset;
        using var archive = new BinaryReader(new MemoryStream(resources.ReadBytes(resources.ReadInt32())));
        (_regular, _bold) = (Extract(archive, "/Assets/Inter-Regular.ttf"), Extract(archive, "/Assets/Inter-SemiBold.ttf"));
        Fonts.FontResolvers.Insert(0, this);
        Fonts.Default = Family;
    }

    /// <summary>Inter if it can write the text, or else a font on this machine that can, if there is one.</summary>
    public static string For(string text) =>
        text.EnumerateRunes().FirstOrDefault(rune => !Inter._regular.ContainsGlyph(rune.Value)).Value is > 0 and var missing
            ? SKFontManager.Default.MatchCharacter(missing)?.FamilyName ?? Family
            : Family;

    public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) =>
        fontName != Family ? null
        : bold ? _bold
        : _regular;

    public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
        CreateTypeface(fontName, weight > FontWeight.Medium, italic: false);

    // The archive holds its index's length, a version, a count, then a path, offset and size for each file, and then the files.
    private static SKTypeface Extract(BinaryReader archive, string path)
    {
        archive.BaseStream.Position = 0;
        var (indexLength, _, count) = (archive.ReadInt32(), archive.ReadInt32(), archive.ReadInt32());
        var file = Enumerable.Range(0, count)
            .Select(_ => (Path: archive.ReadString(), Offset: archive.ReadInt32(), Size: archive.ReadInt32()))
            .First(entry => entry.Path == path);
        archive.BaseStream.Position = sizeof(int) + indexLength + file.Offset;
        return SKTypeface.FromData(SKData.CreateCopy(archive.ReadBytes(file.Size)));
    }
}
