using System.Text.Json;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>
/// JSON objects as rows. Each key is a column, and an object prefixes its keys, as in <c>user.country</c>. Lists, and the objects
/// under <c>context</c>, <c>features</c> and <c>rewards</c>, are cells of JSON text. A key may first appear in the last row, so
/// the file is read twice.
/// </summary>
internal sealed class JsonRows : RowSource
{
    private const double ShareOfFirstPass = 0.4;
    private const int RecordsPerReport = 1024;

    // A number of more digits than this may lose some as a double, as an id would.
    private const int ExactDigits = 15;

    // The keys that show a log of decisions stand within this many records of its start.
    private const int RecordsThatShowFormat = 1000;

    private readonly Dictionary<string, int> _columns = [];
    private readonly JsonRecords _records;
    private readonly List<int> _filled = [];
    private readonly SheetCell[] _row;
    private readonly long _rows;

    // Whether the first record holds nothing but lists and objects.
    private bool _isNested;

    private JsonRows(InputFile file, Dialect dialect, Action<string> notice, Action<double?> progress)
        : base(file, notice)
    {
        _records = new JsonRecords(file, dialect, _ => { });
        while (ReadRecord((name, _) => AddColumn(name)))
        {
            _rows++;
            if (_rows % RecordsPerReport == 0)
                progress(ShareOfFirstPass * File.Progress);
            if (_rows > Limits.TableValues)
                break;
        }

        if (_columns.Count == 0)
            throw NoRows(file.Path);
        if (_rows == 1 && _isNested)
            throw Error("one JSON object holds all the data. Give an object for each row, on a line of its own or in a list.");

        Header = [.. _columns.Keys];
        _row = new SheetCell[Header.Count];
        _records.Dispose();
        _records = new JsonRecords(file, dialect, notice);
    }

    public override double? Progress => ShareOfFirstPass + ((1 - ShareOfFirstPass) * File.Progress);

    public override SheetCell this[int column] => _row[column];

    /// <summary>Opens JSON as plain rows, or as a log of Vowpal Wabbit's or Azure Personalizer's.</summary>
    public static RowSource OpenJson(InputFile file, Dialect dialect, Action<string> notice, Action<double?> progress)
    {
        file.AllowRereading();
        return HoldsDecisions(file, dialect)
            ? new DsJsonRows(file, dialect, notice)
            : new JsonRows(file, dialect, notice, progress);
    }

    /// <summary>A JSON value as a cell.</summary>
    public static SheetCell ToCell(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Null or JsonValueKind.Undefined => default,
        JsonValueKind.String => SheetCell.OfText(value.GetString()),
        JsonValueKind.Number when value.TryGetDouble(out var number) && Math.Abs(number) < Math.Pow(10, ExactDigits) =>
            SheetCell.OfNumber(number),
        _ => SheetCell.OfText(value.GetRawText()),
    };

    public override bool Read()
    {
        do
        {
            _filled.ForEach(column => _row[column] = default);
            _filled.Clear();
            if (!ReadRecord(SetCell))
                return false;
        }
        while (_filled.Count == 0);
        return true;
    }

    public override long? CountRows(long enough) => _rows;

    public override void Dispose() => _records.Dispose();

    private static bool HoldsDecisions(InputFile file, Dialect dialect)
    {
        using var records = new JsonRecords(file, dialect, _ => { });
        for (var count = 0; count < RecordsThatShowFormat && records.Read() is { } line; count++)
        {
            if (line.Contains("\"_label_cost\"", StringComparison.Ordinal))
                return true;
        }

        return false;
    }

    private static bool StaysJson(string key) => Spelling.Fold(key) is "context" or "features" or "rewards";

    private static bool IsNested(JsonElement value) => value.ValueKind is JsonValueKind.Object or JsonValueKind.Array;

    private static void Flatten(JsonElement json, string? prefix, Action<string, JsonElement> take)
    {
        foreach (var property in json.EnumerateObject())
        {
            var name = prefix is null ? property.Name : $"{prefix}.{property.Name}";
            if (property.Value.ValueKind == JsonValueKind.Object && !StaysJson(name))
                Flatten(property.Value, name, take);
            else
                take(name, property.Value);
        }
    }

    private bool ReadRecord(Action<string, JsonElement> take)
    {
        if (_records.Read() is not { } record)
            return false;
        Line = _records.Line;
        using var document = JsonRecords.Parse(record) ?? throw RowError(
            $"{Quoted.Name(record)} is not a complete JSON object. "
            + "Fix it or remove it; if it is the last, the file was cut short.");
        try
        {
            Flatten(document.RootElement, prefix: null, take);
            if (_rows == 0)
                _isNested = document.RootElement.EnumerateObject().All(each => IsNested(each.Value) && !StaysJson(each.Name));
            return true;
        }
        catch (InvalidOperationException)
        {
            throw RowError("a text in this record is not valid Unicode. Fix it, or remove the record.");
        }
    }

    private void AddColumn(string name)
    {
        if (_columns.TryAdd(name, _columns.Count) && _columns.Count > Limits.Arms)
            throw RowError("the records have more keys than the limit of 100,000. Give every record the same keys.");
    }

    private void SetCell(string name, JsonElement value)
    {
        if (!_columns.TryGetValue(name, out var column))
            throw RowError("the file changed while it was read. Try again.");
        if (value.ValueKind == JsonValueKind.Null)
            return;
        _row[column] = ToCell(value);
        _filled.Add(column);
    }
}
