using CsvHelper;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Streams the rows of a delimited file, having found its separator and its header.</summary>
internal sealed class Sheet : IDisposable
{
    private const int SampleRows = 200;
    private const int MaxSuggestedColumns = 50;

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
            var (separator, rows) = CsvSyntax.DetectSeparator(_text.Peek(SampleRows));
            var (header, lacksFirstCell) = HeaderRow.Find(rows, dialect.TimeColumn, path);
            Separator = separator;
            _parser = CsvSyntax.CreateParser(_text, separator);
            for (var skipped = 0; skipped <= header; skipped++)
                NextRecord();
            if (lacksFirstCell)
                _row = ["", .. _row];
            Header = Array.ConvertAll(_row, CollapseSpaces);

            var firstDataRow = header + 1;
            if (firstDataRow + 1 < rows.Count && HeaderRow.IsUnits(rows[firstDataRow].Cells) && NextRecord())
                firstDataRow++;
            Sample = [.. rows.Skip(firstDataRow).Select(row => row.Cells)];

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

    /// <summary>The index of every column.</summary>
    public IEnumerable<int> Columns => Enumerable.Range(0, Header.Count);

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
        if (_row.Length >= _neededCells && CsvSyntax.AreBlank(_row.AsSpan(Math.Min(_row.Length, Header.Count))))
            return true;
        var advice = _row.Length < _neededCells
            ? "Give it a cell for each column, empty if need be, or remove it."
            : $"Put quotes around any cell that holds '{Separator}'.";
        throw Error(
            Line,
            $"this row has {_row.Length} cell{(_row.Length == 1 ? "" : "s")}, and the header has {Header.Count}. {advice}");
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
                $"{option} names '{Spelling.Shorten(name)}', which is no column. "
                + Spelling.Suggest(name, [.. Header.Take(MaxSuggestedColumns)]));

    public BadInputException Error(int line, string problem) => BadInputException.InFile($"{Path}, line {line}", problem);

    public BadInputException Error(int line, int column, string problem) =>
        BadInputException.InFile(
            $"{Path}, line {line}, column {(Header[column] == "" ? $"{column + 1}" : $"'{Spelling.Shorten(Header[column])}'")}",
            problem);

    public void Dispose() => _parser.Dispose();

    private static string CollapseSpaces(string name) =>
        string.Join(' ', name.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    private bool NextRecord()
    {
        try
        {
            for (Line = _parser.RawRow + 1; _parser.Read(); Line = _parser.RawRow + 1)
            {
                _row = CsvSyntax.Cells(_parser);
                if (!CsvSyntax.AreBlank(_row))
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
