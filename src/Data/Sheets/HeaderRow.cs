using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Finds the header among a file's first rows, under any titles and comments.</summary>
internal static class HeaderRow
{
    /// <summary>
    /// The header's place among the rows, none of which is blank, and whether it has no cell over the rows' names.
    /// </summary>
    public static (int Place, bool IsShort) Find(List<(int Line, string[] Cells)> rows, string? timeColumn, string path)
    {
        if (rows.Count < 2)
            throw BadInputException.InFile(path, "there are no rows of data. Give a header, and a row under it for each step.");

        // The header names every column that most rows fill, except perhaps an index in the first.
        var later = rows[(rows.Count / 2)..].Select(row => row.Cells).ToList();
        var width = later.CountBy(cells => cells.Length).MaxBy(group => group.Value).Key;
        var used = Enumerable.Range(0, width)
            .Where(column => 2 * later.Count(cells => IsFilled(cells, column)) > later.Count)
            .ToList();
        bool NamesAll(string[] cells) =>
            cells.Length >= Math.Min(width, 2) && used.All(column => (column == 0 && width > 1) || IsFilled(cells, column));

        // R writes no cell at all over its row names, which by default count from 1.
        if (rows[0].Cells.Length == width - 1 && rows.Skip(1).Index().All(row => row.Item.Cells[0] == $"{row.Index + 1}"))
            return (0, true);

        var header = rows.FindIndex(row => NamesAll(row.Cells));

        // A title may happen to have as many commas as the data. Then the true header follows it.
        while (
            header >= 0
            && header + 2 < rows.Count
            && rows[header + 1].Cells is var next
            && NamesAll(next)
            && !next.Any(IsValue)
            && !IsUnits(next)
            && !used.All(column => column >= next.Length || SheetValue.IsMissing(next[column]))
            && next.Distinct().Count() >= used.Count
            && !TimeHeaders.IsName(rows[header].Cells[0])
            && rows.Skip(header + 2).Any(row => row.Cells.Any(IsValue)))
        {
            header++;
        }

        if (header >= 0 && !IsData(rows[header].Cells, timeColumn, isFirst: header == 0))
            return (header, false);

        var above = rows[..Math.Max(header, 0)].FindLast(row => row.Cells.Count(cell => cell != "") > 1);
        throw above.Cells is { } names
            ? BadInputException.InFile(
                $"{path}, line {above.Line}",
                $"column {used.First(column => column > 0 && !IsFilled(names, column)) + 1} has no name. "
                + "Give it one, or remove it.")
            : BadInputException.InFile(
                $"{path}, line {rows[Math.Max(header, 0)].Line}",
                "no row above the data names its columns. Add a header, with a letter in each name.");
    }

    /// <summary>Whether a row holds nothing but units in brackets, such as (m/s).</summary>
    public static bool IsUnits(IEnumerable<string> cells) =>
        cells.All(cell => cell is "" or ['(' or '[', .., ')' or ']'] && !SheetValue.IsNumber(cell));

    private static bool IsFilled(string[] cells, int column) => column < cells.Length && cells[column] != "";

    private static bool IsValue(string cell) => SheetValue.IsNumber(cell) || Dates.IsDate(cell);

    // Arms may be named by numbers, such as prices, under a time column's name or as the count 1, 2, 3.
    private static bool IsData(string[] cells, string? timeColumn, bool isFirst)
    {
        if (cells[0] == "" || TimeHeaders.IsName(cells[0]) || Spelling.Fold(cells[0]) == Spelling.Fold(timeColumn ?? ""))
            return false;
        if (
            cells.Length > 1
            && cells[0] is "0" or "1"
            && isFirst
            && cells.Index().All(cell => cell.Item == $"{cell.Index + (cells[0][0] - '0')}"))
        {
            return false;
        }

        return Dates.IsDate(cells[0])
            || cells.Skip(cells.Length > 1 ? 1 : 0).All(cell => IsValue(cell) || SheetValue.IsMissing(cell));
    }
}
