using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Splits delimited text into cells, and finds which separator it uses.</summary>
internal static class CsvSyntax
{
    // A tie goes to the earlier one. The comma is last, since decimal commas also give every row the same count of commas.
    private const string Separators = "\t;|,";

    /// <summary>The separator that splits the start of a file most evenly, and the rows that it gives.</summary>
    public static (char Separator, List<SampleRow> Rows) DetectSeparator(string sample)
    {
        var best = Separators
            .Select(separator => (Separator: separator, Rows: Split(sample, separator)))
            .MaxBy(candidate => CountRegularRows(candidate.Rows));
        var hasOneColumn = CountRegularRows(best.Rows) == 0;
        return (hasOneColumn ? ',' : best.Separator, best.Rows);
    }

    public static CsvParser CreateParser(TextReader text, char separator) =>
        new(
            text,
            new CsvConfiguration(CultureInfo.InvariantCulture)
            {
                Delimiter = $"{separator}",
                BadDataFound = null,
                IgnoreBlankLines = false,
                TrimOptions = TrimOptions.Trim,
                MaxFieldSize = Limits.LineLength,
            });

    /// <summary>The cells of the parser's current row, trimmed.</summary>
    public static string[] Cells(CsvParser parser)
    {
        var cells = parser.Record!;
        for (var i = 0; i < cells.Length; i++)
            cells[i] = cells[i].Trim();
        return cells;
    }

    public static bool AreBlank(ReadOnlySpan<string> cells) => !cells.ContainsAnyExcept("");

    private static List<SampleRow> Split(string sample, char separator)
    {
        using var parser = CreateParser(new StringReader(sample), separator);
        List<SampleRow> rows = [];
        try
        {
            for (var line = 1; parser.Read(); line = parser.RawRow + 1)
            {
                var cells = Cells(parser);
                if (!AreBlank(cells))
                    rows.Add(new SampleRow(line, cells));
            }
        }
        catch (MaxFieldSizeException)
        {
            // The rows so far are enough to judge this separator by. If it is chosen, reading the file reports the line.
        }

        return rows;
    }

    // How many rows share the commonest count of cells, where there is more than one cell.
    private static int CountRegularRows(List<SampleRow> rows) =>
        rows.Where(row => row.Cells.Length > 1)
            .CountBy(row => row.Cells.Length)
            .Select(group => group.Value)
            .DefaultIfEmpty()
            .Max();
}
