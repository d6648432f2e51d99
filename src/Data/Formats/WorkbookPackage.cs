using System.Globalization;
using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Looks into the zip archive of a workbook, for what the library that reads its cells does not tell.</summary>
internal sealed class WorkbookPackage : IDisposable
{
    private const long MaxUnpackedBytes = 1_000_000_000;

    // These parts are held in memory whole, at a few times their size.
    private const long MaxBytesBesideSheets = 200_000_000;

    private const int RowsPerReport = 4096;

    private readonly ZipArchive _zip;

    /// <exception cref="BadInputException">The archive is no workbook, or unpacks past the limit.</exception>
    public WorkbookPackage(InputFile file)
    {
        _zip = new ZipArchive(file.OpenSeekable("a workbook or an archive"));
        if (!_zip.Entries.Any(entry => IsNamed(entry, "workbook.xml") || IsNamed(entry, "workbook.bin")))
        {
            throw BadInputException.InFile(
                file.Path,
                _zip.GetEntry("content.xml") is null
                    ? "this is a zip archive, and no Excel workbook. Unpack it, and give the file inside."
                    : "this is an OpenDocument file. Save it as an Excel workbook (xlsx), or as CSV.");
        }

        var parts = _zip.Entries.Where(entry => !entry.FullName.Contains("media/", StringComparison.Ordinal)).ToList();
        var besideSheets = parts.Where(entry => IsNamed(entry, "sharedStrings") || IsNamed(entry, "styles") || IsNamed(entry, "workbook"));
        if (parts.Sum(entry => (double)entry.Length) > MaxUnpackedBytes
            || besideSheets.Sum(entry => (double)entry.Length) > MaxBytesBesideSheets)
        {
            throw BadInputException.InFile(
                file.Path,
                "this workbook unpacks past the limit of 1 GB, or of 200 MB for its texts and styles. Save the sheet as CSV.");
        }
    }

    /// <summary>A sheet's formulas that were saved without their values, and its last row if that is known.</summary>
    public (UnsavedFormulas Formulas, int? LastRow) Survey(string sheet, Action<double?> progress)
    {
        var formulas = new UnsavedFormulas();
        if (FindSheet(sheet) is not { } part)
            return (formulas, null);

        // Excel writes this part whenever it has calculated formulas.
        var wasCalculated = _zip.Entries.Any(entry => IsNamed(entry, "calcChain"));
        using var xml = XmlReader.Create(part.Open(), new XmlReaderSettings { CloseInput = true, IgnoreWhitespace = true });
        int? lastRow = null;
        (string? Reference, string? Type) cell = default;
        var rows = 0;
        while (xml.Read() && !(wasCalculated && rows > 0))
        {
            switch (xml.NodeType == XmlNodeType.Element ? xml.LocalName : "")
            {
                case "dimension":
                    lastRow = Locate(xml.GetAttribute("ref")?.Split(':')[^1])?.Row;
                    break;
                case "row":
                    rows++;
                    if (rows % RowsPerReport == 0)
                        progress(0);
                    break;
                case "c":
                    cell = (xml.GetAttribute("r"), xml.GetAttribute("t"));
                    break;
                case "f" when Locate(cell.Reference) is var (row, column):
                    xml.Skip();
                    var value = xml.LocalName == "v" ? xml.ReadElementContentAsString() : "";
                    formulas.Add(row, column, value, isText: cell.Type == "str");
                    break;
            }
        }

        return (formulas, wasCalculated ? lastRow : Math.Max(rows, lastRow ?? 0));
    }

    public void Dispose() => _zip.Dispose();

    private static bool IsNamed(ZipArchiveEntry entry, string start) => entry.Name.StartsWith(start, StringComparison.OrdinalIgnoreCase);

    // A reference such as AB12, as its row from 1 and its column from 0.
    private static (int Row, int Column)? Locate(string? reference)
    {
        const int Letters = 26;
        var letters = string.Concat((reference ?? "").TakeWhile(char.IsAsciiLetterUpper));
        return int.TryParse(reference.AsSpan(letters.Length), CultureInfo.InvariantCulture, out var row)
            ? (row, letters.Aggregate(0, (column, letter) => (column * Letters) + letter - 'A' + 1) - 1)
            : null;
    }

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
