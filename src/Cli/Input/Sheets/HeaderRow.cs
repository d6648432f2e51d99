using PsOrleans.Bandits;

namespace PsOrleans.Cli;

/// <summary>Finds the header among a file's first rows, under any titles and comments.</summary>
internal static class HeaderRow
{
    /// <summary>The header's place among the rows, none of which is blank.</summary>
    public static int Find(List<(int Line, string[] Cells)> rows, string? timeColumn, string path)
    {
        if (rows.Count < 2)
            throw BadInputException.InFile(path, "there are no rows of data. Give a header, and a row under it for each step.");

        // The header names every column that the data use, except perhaps an index in the first.
        var later = rows[(rows.Count / 2)..].Select(row => row.Cells).ToList();
        var width = later.CountBy(cells => cells.Length).MaxBy(group => group.Value).Key;
        var used = Enumerable.Range(0, width).Where(column => later.Any(cells => column < cells.Length && cells[column] != "")).ToList();
        bool NamesAll(string[] cells) => used.All(column => (column == 0 && width > 1) || (column < cells.Length && cells[column] != ""));

        var header = rows.FindIndex(row => NamesAll(row.Cells));

        // A title may happen to have as many commas as the data. Then the true header follows it.
        while (header >= 0 && header + 2 < rows.Count && rows[header + 1].Cells is var next && NamesAll(next)
            && !next.Any(IsValue) && !used.All(column => column >= next.Length || SheetValue.IsMissing(next[column]))
            && next.Distinct().Count() >= used.Count && !TimeColumn.IsName(rows[header].Cells[0])
            && rows.Skip(header + 2).Any(row => row.Cells.Any(IsValue)))
        {
            header++;
        }

        if (header >= 0 && !IsData(rows[header].Cells, timeColumn))
            return header;
        throw BadInputException.InFile(
            $"{path}, line {rows[Math.Max(header, 0)].Line}",
            "no row above the data names every column. Add a header with a name for each, and a letter in each name.");
    }

    private static bool IsValue(string cell) => SheetValue.IsNumber(cell) || Dates.IsDate(cell);

    // Arms may be named by numbers, such as prices, under a time column's name or as the count 1, 2, 3.
    private static bool IsData(string[] cells, string? timeColumn)
    {
        if (cells[0] == "" || TimeColumn.IsName(cells[0]) || Spelling.Fold(cells[0]) == Spelling.Fold(timeColumn ?? ""))
            return false;
        if (cells.Length > 1 && cells[0] is "0" or "1" && cells.Index().All(cell => cell.Item == $"{cell.Index + (cells[0][0] - '0')}"))
            return false;
        return Dates.IsDate(cells[0]) || cells.Skip(cells.Length > 1 ? 1 : 0).All(cell => IsValue(cell) || SheetValue.IsMissing(cell));
    }
}
