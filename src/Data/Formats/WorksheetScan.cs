using System.Globalization;
using System.Xml;

namespace PsOrleans.Data;

/// <summary>
/// What a pass over a workbook's sheet shows that its cells do not: its length, its merged cells, and formulas that were never
/// calculated. Programs that write workbooks leave the values of those empty, or make them all 0, and either would pass for data.
/// </summary>
internal sealed class WorksheetScan
{
    private const int RowsPerReport = 4096;
    private const int MaxRows = 1 << 20;
    private const int MaxMergedCells = 4 * MaxRows;

    // For each column, the first and last row with such a formula.
    private readonly Dictionary<int, (int First, int Last)> _empty = [];
    private readonly Dictionary<int, (int First, int Last)> _zero = [];
    private readonly HashSet<(int Row, int Column)> _merged = [];
    private bool _hasOtherValues;

    /// <summary>0 if it is unknown.</summary>
    public int LastRow { get; private set; }

    /// <param name="xml">The sheet's part of the workbook.</param>
    /// <param name="wasCalculated">Whether all its formulas are known to have their values.</param>
    /// <param name="progress">Called now and then.</param>
    public static WorksheetScan Of(XmlReader xml, bool wasCalculated, Action progress)
    {
        var scan = new WorksheetScan();
        (string? Reference, string? Type) cell = default;
        while (xml.Read())
        {
            switch (xml.NodeType == XmlNodeType.Element ? xml.LocalName : "")
            {
                case "row":
                    scan.LastRow++;
                    if (scan.LastRow % RowsPerReport == 0)
                        progress();
                    break;
                case "c" when !wasCalculated:
                    cell = (xml.GetAttribute("r"), xml.GetAttribute("t"));
                    break;
                case "f" when Locate(cell.Reference) is var (row, column):
                    xml.Skip();
                    var value = xml.LocalName == "v" ? xml.ReadElementContentAsString() : "";
                    scan.AddFormula(row, column, value, isText: cell.Type == "str");
                    break;
                case "mergeCell" when xml.GetAttribute("ref")?.Split(':') is [var first, var last]:
                    scan.AddMerge(Locate(first), Locate(last));
                    break;
            }
        }

        return scan;
    }

    /// <summary>Whether a cell lies among formulas that were never calculated.</summary>
    public bool LacksValue(int row, int column) =>
        Covers(_empty, row, column) || (!_hasOtherValues && Covers(_zero, row, column));

    public bool IsMergedWithCellAbove(int row, int column) => _merged.Contains((row, column));

    private static bool Covers(Dictionary<int, (int First, int Last)> spans, int row, int column) =>
        spans.TryGetValue(column, out var span) && row >= span.First && row <= span.Last;

    // A reference such as AB12, as its row from 1 and its column from 0.
    private static (int Row, int Column)? Locate(string? reference)
    {
        const int Letters = 26;
        var letters = string.Concat((reference ?? "").TakeWhile(char.IsAsciiLetterUpper));
        return int.TryParse(reference.AsSpan(letters.Length), CultureInfo.InvariantCulture, out var row)
            ? (row, letters.Aggregate(0, (column, letter) => (column * Letters) + letter - 'A' + 1) - 1)
            : null;
    }

    // A result that is text may well be empty.
    private void AddFormula(int row, int column, string value, bool isText)
    {
        if (isText || value is not ("" or "0"))
        {
            _hasOtherValues = true;
            return;
        }

        var spans = value == "" ? _empty : _zero;
        spans[column] = (spans.TryGetValue(column, out var span) ? span.First : row, row);
    }

    private void AddMerge((int Row, int Column)? first, (int Row, int Column)? last)
    {
        if (first is not var (top, column) || last is not var (bottom, _))
            return;
        for (var row = top + 1; row <= Math.Min(bottom, MaxRows) && _merged.Count < MaxMergedCells; row++)
        {
            if (!_merged.Add((row, column)))
                return;
        }
    }
}
