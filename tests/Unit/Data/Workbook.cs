using System.IO.Compression;
using System.Security;
using System.Text;

namespace PsOrleans.Tests;

/// <summary>Writes the smallest xlsx file that holds some cells.</summary>
internal static class Workbook
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    /// <summary>A cell that is shown as a percentage.</summary>
    public static Markup Percent(double value) => new($"s='2'><v>{value}</v>");

    /// <summary>A formula, with the value that was saved for it.</summary>
    public static Markup Formula(string value) => new($"><f>1+1</f><v>{value}</v>");

    public static Markup Error(string code) => new($"t='e'><f>1/0</f><v>{code}</v>");

    /// <summary>Each sheet's rows, whose cells are text, numbers, dates, <see cref="Markup"/> or null.</summary>
    public static byte[] Write(params (string Name, IEnumerable<object?[]> Rows)[] sheets) => Write([], sheets);

    /// <summary>The same, with ranges such as A2:A3 merged.</summary>
    public static byte[] Write(string[] merged, params (string Name, IEnumerable<object?[]> Rows)[] sheets)
    {
        var merges = $"<mergeCells>{string.Concat(merged.Select(range => $"<mergeCell ref='{range}'/>"))}</mergeCells>";
        var numbered = sheets.Select((sheet, index) => (Id: index + 1, sheet.Name, sheet.Rows)).ToList();
        var list = string.Concat(numbered.Select(sheet =>
            $"<sheet name='{sheet.Name}' sheetId='{sheet.Id}' r:id='r{sheet.Id}'/>"));
        var links = string.Concat(numbered.Select(sheet =>
            $"<Relationship Id='r{sheet.Id}' Type='{Links}/worksheet' Target='worksheets/sheet{sheet.Id}.xml'/>"));
        return Zip(
        [
            ("xl/workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Links}'><sheets>{list}</sheets></workbook>"),
            ("xl/_rels/workbook.xml.rels", "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + $"{links}<Relationship Id='s' Type='{Links}/styles' Target='styles.xml'/></Relationships>"),
            ("xl/styles.xml", $"<styleSheet xmlns='{Main}'><cellXfs><xf numFmtId='0'/>"
                + "<xf numFmtId='22' applyNumberFormat='1'/><xf numFmtId='10' applyNumberFormat='1'/></cellXfs></styleSheet>"),
            .. numbered.Select(sheet => (
                $"xl/worksheets/sheet{sheet.Id}.xml",
                $"<worksheet xmlns='{Main}'><sheetData>{string.Concat(sheet.Rows.Select(Row))}</sheetData>{merges}</worksheet>")),
        ]);
    }

    /// <summary>An xls file with a password: a compound file whose one stream starts by asking for it.</summary>
    public static byte[] Encrypted()
    {
        const int Sector = 512;
        const int StreamSectors = 8;
        const int End = -2;
        var bytes = new byte[(3 + StreamSectors) * Sector];
        using var writer = new BinaryWriter(new MemoryStream(bytes));
        void Put(int offset, params int[] numbers)
        {
            writer.Seek(offset, SeekOrigin.Begin);
            Array.ForEach(numbers, writer.Write);
        }

        void PutEntry(int index, string name, int type, int child, int firstSector, int length)
        {
            var offset = (2 * Sector) + (128 * index);
            Encoding.Unicode.GetBytes(name).CopyTo(bytes, offset);
            Put(offset + 64, (type << 16) | ((2 * name.Length) + 2), -1, -1, child);
            Put(offset + 116, firstSector, length);
        }

        // The header, the table of sectors, the directory, and the records BOF and FILEPASS.
        Convert.FromHexString("D0CF11E0A1B11AE1").CopyTo(bytes, 0);
        Put(24, [0x3003E, 0x9FFFE, 6, 0, 0, 1, 1, 0, 4096, End, 0, End, 0, 0, .. Enumerable.Repeat(-1, 108)]);
        Put(Sector, [-3, End, .. Enumerable.Range(3, StreamSectors - 1), End]);
        PutEntry(0, "Root Entry", type: 5, child: 1, firstSector: End, length: 0);
        PutEntry(1, "Workbook", type: 2, child: -1, firstSector: 2, length: StreamSectors * Sector);
        Convert.FromHexString("0908100000060500000000000000000000000000" + "2F000600000034127856").CopyTo(bytes, 3 * Sector);
        return bytes;
    }

    public static byte[] Zip(IEnumerable<(string Name, string Text)> parts)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in parts)
            {
                using var part = zip.CreateEntry(name, CompressionLevel.Fastest).Open();
                part.Write(Encoding.UTF8.GetBytes(text));
            }
        }

        return bytes.ToArray();
    }

    private static string Row(object?[] cells, int index)
    {
        var filled = cells.Select((cell, column) =>
            cell is null ? "" : $"<c r='{(char)('A' + column)}{index + 1}' {Content(cell)}</c>");
        return $"<row r='{index + 1}'>{string.Concat(filled)}</row>";
    }

    private static string Content(object cell) => cell switch
    {
        Markup markup => markup.Text,
        string text => $"t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is>",
        DateTime time => $"s='1'><v>{time.ToOADate()}</v>",
        _ => $"><v>{cell}</v>",
    };

    /// <summary>A cell's element, from its attributes to the end of its content.</summary>
    internal sealed record Markup(string Text);
}
