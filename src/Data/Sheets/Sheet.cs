using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>
/// A data file that is being read. It streams the rows of any format, keeps a sample of the first ones, and says where in the
/// file an error or a notice belongs.
/// </summary>
internal sealed class Sheet : IDisposable
{
    /// <summary>The sample takes more rows than usual, up to this many, where they are short.</summary>
    public const int MaxSampleRows = 2000;

    private const int MinSampleLength = 1 << 14;
    private const int MaxSampleLength = 4 * Limits.LineLength;
    private const int CellsPerReport = 1 << 15;
    private readonly InputFile _file;
    private readonly RowSource _source;
    private readonly RowFilter _filter;
    private readonly Action<string> _notice;
    private readonly List<string> _foldedHeader;
    private readonly Queue<(int Line, SheetCell[] Cells)> _ahead = [];
    private readonly Dictionary<int, ColumnSample> _samples = [];
    private SheetCell[]? _sampledRow;
    private bool _hasEnded;
    private long _cellsSinceReport;
    private RowLimit? _limit;

    public Sheet(string path, ReadOptions options, Action<string> notice)
    {
        Options = options;
        _notice = notice;
        _file = new InputFile(path);
        try
        {
            _source = RowSource.Open(_file, options.Dialect, notice, share => options.Progress?.Invoke(0, share));
            Path = _source.Place;
            _foldedHeader = [.. Header.Select(Spelling.Fold)];
            _filter = new RowFilter(this, options.Dialect.Where ?? []);
            Sample = ReadSample();
        }
        catch
        {
            _source?.Dispose();
            _file.Dispose();
            throw;
        }
    }

    /// <summary>The file, with its sheet if it has several, as messages name it.</summary>
    public string Path { get; }

    public ReadOptions Options { get; }

    public char Separator => _source.Separator;

    /// <summary>The columns' names, of which some may be empty.</summary>
    public IReadOnlyList<string> Header => _source.Header;

    /// <summary>The index of every column.</summary>
    public IEnumerable<int> Columns => Enumerable.Range(0, Header.Count);

    /// <summary>The first rows, without any summary rows, to judge the columns by. Each has a cell for every column.</summary>
    public IReadOnlyList<string[]> Sample { get; }

    public bool IsSampleAllRows { get; private set; }

    /// <summary>The line on which the current row starts.</summary>
    public int Line { get; private set; }

    /// <summary>How many rows <see cref="Read"/> has given.</summary>
    public int Rows { get; private set; }

    /// <summary>How many rows it has skipped, because of <c>--where</c> or because they held no data.</summary>
    public int SkippedRows => _filter.Rejected + _source.LeftOut;

    /// <summary>The text of a cell of the current row, trimmed.</summary>
    public string this[int column] => CellAt(column).Text;

    public SheetCell CellAt(int column)
    {
        var cell = _sampledRow is null ? _source[column] : _sampledRow[column];
        return cell.Problem is { } problem ? throw CellError(column, problem) : cell;
    }

    public bool IsMissing(int column) => CellAt(column) is { Number: null } cell && CellText.IsMissing(cell.Text);

    public NumberReadings Number(int column) => NumberReadings.Of(CellAt(column));

    /// <summary>Refuses, as early as it can, a file with too many rows of this size.</summary>
    public void LimitRows(int valuesPerRow, long bytesPerRow) => _limit = new RowLimit(valuesPerRow, bytesPerRow, Options.Memory);

    /// <summary>Moves to the next row that is not blank.</summary>
    public bool Read()
    {
        var isSampled = _ahead.TryDequeue(out var row);
        if (!isSampled && !ReadSource())
            return false;
        _sampledRow = row.Cells;
        Line = isSampled ? row.Line : _source.Line;
        Rows++;
        _limit?.Check(this, _filter.IsEmpty ? _source : null);
        return true;
    }

    /// <summary>A column's cells in the <see cref="Sample"/>.</summary>
    public ColumnSample SampleOf(int column)
    {
        if (!_samples.ContainsKey(column))
            _samples[column] = new ColumnSample([.. Sample.Select(row => row[column])]);
        return _samples[column];
    }

    public Meaning MeaningOf(int column) => HeaderWords.MeaningOf(Header[column]);

    /// <summary>The column with this name, however it is spelt, or -1.</summary>
    public int Find(string name) => _foldedHeader.IndexOf(Spelling.Fold(name));

    /// <summary>Whether an option's value is the word "none", and no column has that name.</summary>
    public bool MeansNone(string? name) => Spelling.Fold(name ?? "") == "none" && Find("none") < 0;

    /// <summary>The column that an option names.</summary>
    public int Require(string name, string option) =>
        Find(name) is >= 0 and var column
            ? column
            : throw Error(
                $"{option} names {Quoted.Name(name)}, which is not a column. "
                + Spelling.Suggest(name, Header));

    /// <summary>What the file calls a column.</summary>
    public string NameOf(int column) => _source.NameOf(column);

    /// <summary>Some columns' names, in quotes, for a message.</summary>
    public string Quote(params IEnumerable<int> columns) => Quoted.List(columns.Select(NameOf));

    /// <summary>A line as the format knows it, such as "line 7" or "row 7".</summary>
    public string LineName(int line) => $"{_source.LineUnit} {line}";

    public void Notice(string message) => _notice($"{Path}: {message}");

    /// <summary>A notice about the current row.</summary>
    public void RowNotice(string message) => _notice($"{Path}, {LineName(Line)}: {message}");

    public void ColumnNotice(int column, string message) => _notice($"{Path}, column {Quote(column)}: {message}");

    public BadInputException Error(string problem) => BadInputException.InFile(Path, problem);

    /// <summary>An error in the current row.</summary>
    public BadInputException RowError(string problem) => BadInputException.InFile($"{Path}, {LineName(Line)}", problem);

    /// <summary>An error in a cell of the current row.</summary>
    public BadInputException CellError(int column, string problem) => Error(Line, column, problem);

    public BadInputException Error(int line, int column, string problem) => BadInputException.InFile(
        $"{Path}, {LineName(line)}, column {(Header[column] == "" ? column + 1 : Quote(column))}",
        problem);

    public void Dispose()
    {
        _source.Dispose();
        _file.Dispose();
    }

    private List<string[]> ReadSample()
    {
        List<string[]> sample = [];
        var length = 0L;
        while (length < (sample.Count < RowSource.SampleRows ? MaxSampleLength : MinSampleLength) && sample.Count < MaxSampleRows)
        {
            IsSampleAllRows = !ReadSource();
            if (IsSampleAllRows)
                break;
            SheetCell[] cells = [.. Columns.Select(column => _source[column])];
            _ahead.Enqueue((_source.Line, cells));
            sample.Add(Array.ConvertAll(cells, cell => cell.Text));
            length += sample[^1].Sum(text => text.Length + 1);
        }

        if (sample.Count == 0)
            throw _filter.WhyNoRows() is { } cause ? Error(cause) : RowSource.NoRows(Path);
        return sample.FindAll(row => !CellText.NamesTotal(row[0], orAverage: false)) is { Count: > 0 } plain ? plain : sample;
    }

    private bool ReadSource()
    {
        do
        {
            _hasEnded = _hasEnded || !_source.Read();
            _cellsSinceReport += Header.Count;
            if (_cellsSinceReport >= CellsPerReport)
            {
                _cellsSinceReport = 0;
                Options.Progress?.Invoke(Rows, _source.Progress);
            }
        }
        while (!_hasEnded && !_filter.Accepts(_source));
        return !_hasEnded;
    }
}
