using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>The header and the rows of a file in one format.</summary>
/// <param name="file">The file.</param>
/// <param name="notice">Told of what was assumed or left out.</param>
internal abstract class RowSource(InputFile file, Action<string> notice) : IDisposable
{
    /// <summary>How many of a file's first rows are enough to find its header and judge its columns.</summary>
    public const int SampleRows = 200;

    // Text has no byte up to this one, which is just below the tab.
    private const byte LastControlByte = 8;

    private bool _isInNotes;

    /// <summary>The columns' names, of which some may be empty.</summary>
    public IReadOnlyList<string> Header { get; protected set; } = [];

    /// <summary>Where the current row starts, counted in <see cref="LineUnit"/>s from 1.</summary>
    public int Line { get; protected set; }

    public virtual string LineUnit => "line";

    /// <summary>The file, with its sheet if it has several, as messages name it.</summary>
    public string Place { get; protected set; } = file.Path;

    /// <summary>What separates the cells. It hints at the decimal mark of numbers that are written as text.</summary>
    public virtual char Separator => ',';

    /// <summary>How much of the work of reading is done, from 0 to 1, or null if that is unknown.</summary>
    public virtual double? Progress => file.Progress;

    /// <summary>How many of the lines so far held no row of data, though they were not blank.</summary>
    public int LeftOut { get; protected set; }

    protected InputFile File => file;

    /// <summary>A cell of the current row.</summary>
    public abstract SheetCell this[int column] { get; }

    /// <summary>Opens a file in the format that its first bytes show.</summary>
    /// <param name="file">The file.</param>
    /// <param name="dialect">What the user has said about it.</param>
    /// <param name="notice">Told of what was assumed or left out.</param>
    /// <param name="progress">Told of the share that is done, where opening takes a pass over the file.</param>
    public static RowSource Open(InputFile file, Dialect dialect, Action<string> notice, Action<double?> progress)
    {
        if (file.IsZip || file.IsCompoundFile)
            return new WorkbookRows(file, dialect, notice, progress);
        if (dialect.Sheet is not null)
            notice($"{file.Path} is not a workbook, so it has no sheet to choose.");
        var isBinary = file.Head.ContainsAnyInRange<byte>(0, LastControlByte);
        if (isBinary && (file.Head.StartsWith("PAR1"u8) || file.Head.StartsWith("PARE"u8)))
            return new ParquetRows(file, notice);
        return JsonRecords.Starts(TextFile.Start(file))
            ? JsonRows.OpenJson(file, dialect, notice, progress)
            : new CsvRows(file, dialect, notice);
    }

    /// <summary>Moves to the next row that is not blank.</summary>
    public abstract bool Read();

    /// <summary>What the file itself calls a column.</summary>
    public virtual string NameOf(int column) => Header[column];

    /// <summary>The rows of the whole file, found much faster than by reading them, or null if they cannot be.</summary>
    /// <param name="enough">Counting may stop past this.</param>
    public virtual long? CountRows(long enough) => null;

    public abstract void Dispose();

    public static BadInputException NoRows(string place) =>
        BadInputException.InFile(place, "there are no rows of data. Give a header, and a row under it for each step.");

    protected void Notice(string message) => notice($"{Place}: {message}");

    protected BadInputException Error(string problem) => BadInputException.InFile(Place, problem);

    protected BadInputException RowError(string problem) => BadInputException.InFile($"{Place}, {LineUnit} {Line}", problem);

    /// <summary>
    /// Whether the current row is a note under the table, such as its source: some words in the first cell alone, after a blank
    /// row or another note. It is then counted as left out.
    /// </summary>
    /// <param name="followsGap">Whether a blank row stands before it.</param>
    protected bool SkipsNote(bool followsGap)
    {
        _isInNotes = (followsGap || _isInNotes) && Header.Count > 1 && IsRemark(this[0].Text)
            && Enumerable.Range(1, Header.Count - 1).All(column => this[column].Text == "");
        if (!_isInNotes)
            return false;
        LeftOut++;
        notice($"{Place}, {LineUnit} {Line}: left out the note {Quoted.Name(this[0].Text)}.");
        return true;
    }

    private static bool IsRemark(string text) => text.Contains(' ') && text.Any(char.IsLetter) && !Dates.IsDate(text);
}
