using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Streams the rows of a delimited file, having found its separator and its header.</summary>
internal sealed class Sheet : IDisposable
{
    private const int SampleRows = 200;

    private readonly LineReader _text;
    private readonly CsvParser _parser;
    private readonly int _neededCells;
    private string[] _row = [];

    public Sheet(string path, Dialect dialect, Action<string> notice)
    {
        Path = path;
        _text = new LineReader(TextFile.Open(path, dialect.Encoding, notice), path);
        try
        {
            var sample = _text.Peek(SampleRows);

            // A tie goes to the rarer mark: decimal commas also give every row the same count of commas.
            (Separator, var rows) = "\t;|,"
                .Select(separator => (separator, Rows: Split(sample, separator)))
                .MaxBy(each => Regularity(each.Rows));
            Separator = Regularity(rows) > 0 ? Separator : ',';
            var (header, isShort) = HeaderRow.Find(rows, dialect.TimeColumn, path);
            _parser = Parser(_text, Separator);
            for (var skipped = 0; skipped <= header; skipped++)
                NextRecord();
            _row = isShort ? ["", .. _row] : _row;
            Header = [.. _row.Select(name => string.Join(' ', name.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)))];
            if (header + 2 < rows.Count && HeaderRow.IsUnits(rows[header + 1].Cells) && NextRecord())
                header++;
            Sample = [.. rows.Skip(header + 1).Select(row => row.Cells)];

            // A row may stop short of last columns that are empty anyway.
            _neededCells = Math.Min(Header.Count, Sample.Max(cells => Array.FindLastIndex(cells, cell => cell != "") + 1));
        }
        catch
        {
            _text.Dispose();
            throw;
        }
    }

    public string Path { get; }

    public char Separator { get; }

    /// <summary>The columns' names, of which some may be empty.</summary>
    public IReadOnlyList<string> Header { get; }

    /// <summary>The first rows under the header, to judge the columns by.</summary>
    public IReadOnlyList<string[]> Sample { get; }

    /// <summary>The line on which the current row starts.</summary>
    public int Line { get; private set; }

    /// <summary>A cell of the current row, trimmed.</summary>
    public string this[int column] => column < _row.Length ? _row[column] : "";

    /// <summary>Moves to the next row that is not blank.</summary>
    public bool Read()
    {
        if (!NextRecord())
            return false;
        if (_row.Length >= _neededCells && !_row.AsSpan(Math.Min(_row.Length, Header.Count)).ContainsAnyExcept(""))
            return true;
        var mend = _row.Length < _neededCells
            ? "Give it a cell for each column, empty if need be, or remove it."
            : $"Put quotes around any cell that holds '{Separator}'.";
        throw Error(
            Line,
            $"this row has {_row.Length} cell{(_row.Length == 1 ? "" : "s")}, and the header has {Header.Count}. {mend}");
    }

    /// <summary>Whether most of a column's first cells, leaving out the missing ones, are of some kind.</summary>
    public bool Mostly(int column, Func<string, bool> isOfKind) => Sample
        .Where(cells => column < cells.Length && !SheetValue.IsMissing(cells[column]))
        .Sum(cells => isOfKind(cells[column]) ? 1 : -1) > 0;

    /// <summary>The column with this name, however it is spelt, or -1.</summary>
    public int Find(string name) => Header.Select(Spelling.Fold).ToList().IndexOf(Spelling.Fold(name));

    /// <summary>The column that an option names.</summary>
    public int Require(string name, string option) =>
        Find(name) is >= 0 and var column
            ? column
            : throw BadInputException.InFile(
                Path,
                $"{option} names '{Spelling.Shorten(name)}', which is no column. {Spelling.Suggest(name, [.. Header.Take(50)])}");

    public BadInputException Error(int line, string problem) => BadInputException.InFile($"{Path}, line {line}", problem);

    public BadInputException Error(int line, int column, string problem) =>
        BadInputException.InFile(
            $"{Path}, line {line}, column {(Header[column] == "" ? $"{column + 1}" : $"'{Spelling.Shorten(Header[column])}'")}",
            problem);

    public void Dispose() => _parser.Dispose();

    private static CsvParser Parser(TextReader text, char separator) =>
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

    private static string[] Cells(CsvParser parser)
    {
        var cells = parser.Record!;
        for (var i = 0; i < cells.Length; i++)
            cells[i] = cells[i].Trim();
        return cells;
    }

    private static List<(int Line, string[] Cells)> Split(string sample, char separator)
    {
        using var parser = Parser(new StringReader(sample), separator);
        List<(int, string[])> rows = [];
        try
        {
            for (var line = 1; parser.Read(); line = parser.RawRow + 1)
            {
                if (Cells(parser) is var cells && cells.AsSpan().ContainsAnyExcept(""))
                    rows.Add((line, cells));
            }
        }
        catch (MaxFieldSizeException)
        {
            // The rows so far are enough to judge this separator by. If it wins, reading the file names the line.
        }

        return rows;
    }

    // How many rows share the commonest count of cells, where there is more than one cell.
    private static int Regularity(List<(int Line, string[] Cells)> rows) =>
        rows.Where(row => row.Cells.Length > 1)
            .CountBy(row => row.Cells.Length)
            .Select(group => group.Value)
            .DefaultIfEmpty()
            .Max();

    private bool NextRecord()
    {
        try
        {
            for (Line = _parser.RawRow + 1; _parser.Read(); Line = _parser.RawRow + 1)
            {
                if ((_row = Cells(_parser)).AsSpan().ContainsAnyExcept(""))
                    return true;
            }

            return false;
        }
        catch (MaxFieldSizeException)
        {
            throw Error(Line, "a cell is longer than the limit of 1 MB. Check for a quote that is never closed.");
        }
    }
}
