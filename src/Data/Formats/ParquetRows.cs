using Parquet;
using Parquet.Schema;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>The rows of a Parquet file. A group's fields are columns named as <c>user.country</c>.</summary>
internal sealed class ParquetRows : RowSource
{
    // What pandas calls an index that has no name. It stores it last, and shows it first.
    private const string UnnamedIndex = "__index_level_0__";

    private readonly Stream _bytes;
    private readonly ParquetReader _reader;
    private readonly DataField[] _fields;
    private readonly long _rows;

    // The current row group's columns, each decoded when a cell of it is first asked for.
    private readonly Func<int, SheetCell>?[] _columns;
    private int _group = -1;
    private long _rowsInGroup;
    private int _row;

    public ParquetRows(InputFile file, Action<string> notice)
        : base(file, notice)
    {
        if (file.Head[3] == 'E')
            throw Encrypted();
        _bytes = file.OpenSeekable("a Parquet file");
        _reader = Checked(() => ParquetReader.CreateAsync(_bytes).GetAwaiter().GetResult());
        if (_reader.Metadata?.EncryptionAlgorithm is not null)
            throw Encrypted();

        var leaves = Checked(() => _reader.Schema.Fields.SelectMany(field => Leaves(field, prefix: "")).ToList());
        leaves = [.. leaves.OrderBy(leaf => leaf.Name != UnnamedIndex)];
        _fields = [.. leaves.Select(leaf => leaf.Field)];
        Header = [.. leaves.Select(leaf => leaf.Name == UnnamedIndex ? "" : leaf.Name.Trim())];
        _columns = new Func<int, SheetCell>?[_fields.Length];
        _rows = _reader.RowGroups.Sum(group => group.RowCount);
        if (_rows <= 0 || _fields.Length == 0)
            throw NoRows(Place);

        // Even the first rows need their whole group to be decoded, so its size is checked first.
        var memory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (_reader.RowGroups.Any(group => group.RowCount > Math.Min(Limits.TableValues, memory / ParquetColumn.BytesPerValue)))
            throw Error("a row group is larger than the limit that memory sets. Write the file with smaller row groups.");
    }

    public override string LineUnit => "row";

    public override double? Progress => (double)Line / _rows;

    public override SheetCell this[int column] => (_columns[column] ?? Decode(column))(_row);

    public override bool Read()
    {
        _row++;
        while (_row >= _rowsInGroup)
        {
            if (_group + 1 == _reader.RowGroups.Count)
                return false;
            _group++;
            _rowsInGroup = _reader.RowGroups[_group].RowCount;
            _row = 0;
            Array.Clear(_columns);
        }

        Line++;

        // Frees the columns that only the sample needed.
        if (Line == Sheet.MaxSampleRows + 1)
            Array.Clear(_columns);
        return true;
    }

    public override long? CountRows(long enough) => _rows;

    public override void Dispose() => _bytes.Dispose();

    // Maps, and lists of anything but plain values, are not columns.
    private static IEnumerable<(string Name, DataField Field)> Leaves(Parquet.Schema.Field field, string prefix) => field switch
    {
        DataField plain => [(prefix + field.Name, plain)],
        ListField { Item: DataField item } => [(prefix + field.Name, item)],
        StructField group => group.Fields.SelectMany(each => Leaves(each, $"{prefix}{field.Name}.")),
        _ => [],
    };

    private Func<int, SheetCell> Decode(int column)
    {
        _columns[column] = Checked<Func<int, SheetCell>>(() =>
        {
            try
            {
                return ParquetColumn.Read(_reader.RowGroups[_group], _fields[column]);
            }
            catch (Exception error) when (error is NotSupportedException or NotImplementedException)
            {
                // That is an error only if the column is used.
                return _ => SheetCell.Unreadable(
                    "this column's type or encoding is not supported. Write it as plain numbers or text, "
                    + "or write the file with version 1.0 of Parquet's data pages.");
            }
        });
        return _columns[column]!;
    }

    // The library may throw any type of exception for a damaged file.
    private T Checked<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (OutOfMemoryException or BadInputException))
        {
            throw Error(
                error is NotSupportedException or NotImplementedException
                    ? "this Parquet file uses a feature that is not supported. Save it as CSV."
                    : "this Parquet file is damaged or cut short. Fetch or write it again.");
        }
    }

    private BadInputException Encrypted() => Error("this Parquet file is encrypted. Write a copy without encryption.");
}
