using CsvHelper;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>The rows of delimited text, whose separator and header it finds.</summary>
internal sealed class CsvRows : RowSource
{
    private const int BlockLength = 1 << 16;

    private readonly CsvParser _parser;
    private readonly int _neededCells;
    private string[] _row = [];
    private long _rows;

    public CsvRows(InputFile file, Dialect dialect, Action<string> notice)
        : base(file, notice)
    {
        var text = new LineReader(TextFile.Open(file, dialect.Encoding, notice), file.Path);
        var (separator, rows) = CsvSyntax.DetectSeparator(text.Peek(SampleRows));
        var (names, firstDataRow) = HeaderRow.Find(rows, dialect.TimeColumn, file.Path, LineUnit);
        Separator = separator;
        Header = names;
        _parser = CsvSyntax.CreateParser(text, separator);
        for (var skipped = 0; skipped < firstDataRow; skipped++)
            NextRecord();

        // A row may stop short of last columns that are empty anyway.
        var filledCells = rows.Skip(firstDataRow).Max(row => Array.FindLastIndex(row.Cells, cell => cell != "") + 1);
        _neededCells = Math.Min(Header.Count, filledCells);
    }

    public override char Separator { get; }

    public override SheetCell this[int column] => column < _row.Length ? SheetCell.OfText(_row[column]) : default;

    public override bool Read()
    {
        bool followsGap;
        do
        {
            var nextLine = _parser.RawRow + 1;
            if (!NextRecord())
                return false;
            followsGap = Line > nextLine;
        }
        while (SkipsNote(followsGap));

        _rows++;
        if (_row.Length >= _neededCells && CsvSyntax.AreBlank(_row.AsSpan(Math.Min(_row.Length, Header.Count))))
            return true;
        var advice = _row.Length < _neededCells
            ? "Give it a cell for each column, empty if need be, or remove it."
            : $"Put quotes around any cell that holds '{Separator}'.";
        throw RowError($"this row has {Numbers.Count(_row.Length, "cell")}, and the header has {Header.Count}. {advice}");
    }

    // Counts the line feeds, and assumes that later rows have as many lines each as those so far.
    public override long? CountRows(long enough)
    {
        if (!File.CanReread || File.Head.Contains((byte)0))
            return null;
        var rowsPerLine = (double)_rows / _parser.RawRow;
        using var bytes = File.OpenAgain();
        var block = new byte[BlockLength];
        var lines = 0L;
        for (var count = bytes.Read(block); count > 0 && lines * rowsPerLine <= 2 * enough; count = bytes.Read(block))
            lines += block.AsSpan(0, count).Count((byte)'\n');
        return (long)(lines * rowsPerLine);
    }

    public override void Dispose() => _parser.Dispose();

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
            throw RowError("a cell is longer than the limit of 1 MB. Check for a quote that is never closed.");
        }
    }
}
