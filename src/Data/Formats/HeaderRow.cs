using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Finds the header among a file's first rows, under any titles and comments.</summary>
internal sealed class HeaderRow
{
    private readonly List<SampleRow> _rows;

    // The commonest count of cells, and the columns that most rows fill. Both are taken from the later half of the rows.
    private readonly int _width;
    private readonly List<int> _usedColumns;

    private HeaderRow(List<SampleRow> rows)
    {
        _rows = rows;
        var later = rows[(rows.Count / 2)..].ConvertAll(row => row.Cells);
        _width = later.CountBy(cells => cells.Length).MaxBy(group => group.Value).Key;
        _usedColumns = [.. Enumerable.Range(0, _width).Where(IsUsed)];

        bool IsUsed(int column) => 2 * later.Count(cells => IsFilled(cells, column)) > later.Count;
    }

    /// <summary>The columns' names, and the index of the first row of data.</summary>
    /// <param name="rows">The first rows.</param>
    /// <param name="timeColumn">The time column's name, if the user gave it.</param>
    /// <param name="path">The file, for errors.</param>
    /// <param name="lineUnit">What the format calls a line, for errors.</param>
    public static (string[] Names, int FirstDataRow) Find(List<SampleRow> rows, string? timeColumn, string path, string lineUnit)
    {
        if (rows.Count < 2)
            throw RowSource.NoRows(path);

        var search = new HeaderRow(rows);
        if (search.HasRowNamesFromR())
            return (["", .. rows[0].Cells.Select(CollapseSpaces)], 1);
        if (search.FindGroupedHeader() is { } grouped)
            return grouped;

        var index = rows.FindIndex(row => search.NamesAllColumns(row.Cells));
        if (index < 0)
            throw search.NoHeader(firstDataRow: 0, $"{path}, {lineUnit}");
        while (search.IsTitle(index))
            index++;
        if (IsData(rows[index].Cells, timeColumn, isFirst: index == 0))
            throw search.NoHeader(index, $"{path}, {lineUnit}");
        if (index == rows.Count - 1)
            throw RowSource.NoRows(path);

        var hasUnits = index + 2 < rows.Count && IsUnits(rows[index + 1].Cells);
        return (Array.ConvertAll(rows[index].Cells, CollapseSpaces), index + (hasUnits ? 2 : 1));
    }

    private static string CollapseSpaces(string name) =>
        string.Join(' ', name.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    // A row of nothing but units in brackets, such as (m/s), or a dash for none.
    private static bool IsUnits(string[] cells) =>
        cells.All(cell => cell is "" or "-" or ['(' or '[', .., ')' or ']'] && !CellText.IsNumber(cell));

    private static bool IsFilled(string[] cells, int column) => column < cells.Length && cells[column] != "";

    private static bool IsValue(string cell) => CellText.IsNumber(cell) || Dates.IsDate(cell);

    // A header may name its arms by numbers, such as prices, if it starts with a time column's name or counts 1, 2, 3.
    private static bool IsData(string[] cells, string? timeColumn, bool isFirst)
    {
        if (cells[0] == "" || TimeHeaders.IsName(cells[0]) || Spelling.Fold(cells[0]) == Spelling.Fold(timeColumn ?? ""))
            return false;
        if (isFirst && cells.Length > 1 && (CountsFrom(0, cells) || CountsFrom(1, cells)))
            return false;
        return Dates.IsDate(cells[0])
            || cells.Skip(cells.Length > 1 ? 1 : 0).All(cell => IsValue(cell) || CellText.IsMissing(cell));
    }

    private static bool CountsFrom(int first, IEnumerable<string> cells) =>
        cells.Index().All(cell => cell.Item == $"{first + cell.Index}");

    // Names that repeat, under a row that names each group of them once, as merged cells do: "A" over "visitors" and "clicks".
    private (string[] Names, int FirstDataRow)? FindGroupedHeader()
    {
        var firstDataRow = _rows.FindIndex(row => row.Cells.Count(IsValue) > _usedColumns.Count / 2);

        // Under a pivot table's header, pandas gives the name of the first column a row of its own.
        var hasRowForIndex = firstDataRow > 2
            && _rows[firstDataRow - 1].Cells is [not "", _, ..] cells
            && CsvSyntax.AreBlank(cells.AsSpan(1));
        var lowerRow = firstDataRow - (hasRowForIndex ? 2 : 1);
        if (lowerRow < 1)
            return null;
        var groups = _rows[lowerRow - 1].Cells;
        var lower = _rows[lowerRow].Cells;
        var repeated = lower.Where(cell => cell != "").CountBy(cell => cell).Where(name => name.Value > 1).ToDictionary();
        if (repeated.Count == 0 || IsUnits(lower) || lower.Any(IsValue) || groups.Length != lower.Length)
            return null;

        var names = new string[lower.Length];
        var group = "";
        for (var column = 0; column < names.Length; column++)
        {
            group = groups[column] == "" ? group : groups[column];
            var name = repeated.ContainsKey(lower[column]) ? $"{group} {lower[column]}" : lower[column];
            names[column] = CollapseSpaces(name == "" ? groups[column] : name);
        }

        if (hasRowForIndex)
            names[0] = _rows[firstDataRow - 1].Cells[0];
        var isOwnHeader = NamesAllColumns(groups) && groups.Distinct().Count() == groups.Length;
        var areDistinct = _usedColumns.DistinctBy(names.ElementAtOrDefault).Count() == _usedColumns.Count;
        return areDistinct && !isOwnHeader ? (names, firstDataRow) : null;
    }

    // R writes no cell at all over its row names, which by default count from 1.
    private bool HasRowNamesFromR() =>
        _rows[0].Cells.Length == _width - 1 && CountsFrom(1, _rows.Skip(1).Select(row => row.Cells[0]));

    private bool NamesAllColumns(string[] cells) => cells.Length >= Math.Min(_width, 2) && !UnnamedColumns(cells).Any();

    // The first of several columns needs no name, since it may be an index.
    private IEnumerable<int> UnnamedColumns(string[] cells) =>
        _usedColumns.Where(column => (column > 0 || _width == 1) && !IsFilled(cells, column));

    // A title may happen to have as many commas as the data. Then the true header follows it, and values follow that.
    private bool IsTitle(int index) =>
        index + 2 < _rows.Count
        && !TimeHeaders.IsName(_rows[index].Cells[0])
        && HoldsDistinctNames(_rows[index + 1].Cells)
        && _rows.Skip(index + 2).Any(row => row.Cells.Any(IsValue));

    private bool HoldsDistinctNames(string[] cells) =>
        NamesAllColumns(cells)
        && !cells.Any(IsValue)
        && !IsUnits(cells)
        && _usedColumns.Any(column => column < cells.Length && !CellText.IsMissing(cells[column]))
        && cells.Distinct().Count() >= _usedColumns.Count;

    private BadInputException NoHeader(int firstDataRow, string placeOfLine)
    {
        var partialHeader = _rows[..firstDataRow].FindLast(row => row.Cells.Count(cell => cell != "") > 1);
        if (partialHeader is null)
        {
            return BadInputException.InFile(
                $"{placeOfLine} {_rows[firstDataRow].Line}",
                "no row above the data names its columns. Add a header, with a letter in each name.");
        }

        var unnamed = UnnamedColumns(partialHeader.Cells).First();
        return BadInputException.InFile(
            $"{placeOfLine} {partialHeader.Line}", $"column {unnamed + 1} has no name. Give it one, or remove it.");
    }
}
