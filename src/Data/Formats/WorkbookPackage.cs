using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Looks into the zip archive of a workbook, for what the library that reads its cells does not expose.</summary>
internal sealed class WorkbookPackage : IDisposable
{
    private const long MaxUnpackedBytes = 1_000_000_000;

    // The parts beside the sheets are held in memory whole, at a few times their size.
    private const long MaxBytesBesideSheets = 200_000_000;

    private static readonly string[] PartsHeldWhole = ["sharedStrings", "styles", "workbook"];

    private readonly ZipArchive _zip;

    /// <exception cref="BadInputException">The archive is not a workbook, or unpacks past the limit.</exception>
    public WorkbookPackage(InputFile file)
    {
        _zip = new ZipArchive(file.OpenSeekable("a workbook or an archive"));
        if (!_zip.Entries.Any(entry => IsNamed(entry, "workbook.xml") || IsNamed(entry, "workbook.bin")))
        {
            throw BadInputException.InFile(
                file.Path,
                _zip.GetEntry("content.xml") is null
                    ? "this is a zip archive, not an Excel workbook. Unpack it, and give the file inside."
                    : "this is an OpenDocument file. Save it as an Excel workbook (xlsx), or as CSV.");
        }

        var parts = _zip.Entries.Where(entry => !entry.FullName.Contains("media/", StringComparison.Ordinal)).ToList();
        var besideSheets = parts.Where(entry => PartsHeldWhole.Any(name => IsNamed(entry, name)));
        if (parts.Sum(entry => (double)entry.Length) > MaxUnpackedBytes
            || besideSheets.Sum(entry => (double)entry.Length) > MaxBytesBesideSheets)
        {
            throw BadInputException.InFile(
                file.Path,
                "this workbook unpacks past the limit of 1 GB, or of 200 MB for its texts and styles. Save the sheet as CSV.");
        }
    }

    /// <summary>Scans a sheet's XML. The result is empty for a binary sheet.</summary>
    public WorksheetScan Scan(string sheet, Action<double?> progress)
    {
        if (FindSheet(sheet) is not { } part)
            return new WorksheetScan();
        using var xml = XmlReader.Create(part.Open(), new XmlReaderSettings { CloseInput = true, IgnoreWhitespace = true });

        // Excel writes this part whenever it has calculated formulas.
        var wasCalculated = _zip.Entries.Any(entry => IsNamed(entry, "calcChain"));
        return WorksheetScan.Of(xml, wasCalculated, () => progress(0));
    }

    public void Dispose() => _zip.Dispose();

    private static bool IsNamed(ZipArchiveEntry entry, string start) =>
        entry.Name.StartsWith(start, StringComparison.OrdinalIgnoreCase);

    private ZipArchiveEntry? FindSheet(string name)
    {
        var id = Elements("workbook.xml", "sheet").FirstOrDefault(sheet => (string?)sheet.Attribute("name") == name)
            ?.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == "id")?.Value;
        var target = Elements("workbook.xml.rels", "Relationship").FirstOrDefault(link => (string?)link.Attribute("Id") == id)
            ?.Attribute("Target")?.Value.TrimStart('/');
        return target is null ? null : _zip.GetEntry(target) ?? _zip.GetEntry($"xl/{target}");
    }

    private List<XElement> Elements(string part, string name)
    {
        using var bytes = _zip.Entries.FirstOrDefault(entry => entry.Name == part)?.Open();
        using var xml = bytes is null ? null : XmlReader.Create(bytes);
        return xml is null ? [] : [.. XDocument.Load(xml).Descendants().Where(element => element.Name.LocalName == name)];
    }
}
