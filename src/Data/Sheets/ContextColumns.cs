using System.Text.Json;
using System.Text.Json.Nodes;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>
/// Collects each row's context and its arms' features. A plain column is a field. The columns <c>context</c> and
/// <c>features</c> may hold JSON objects, as in a request for a decision.
/// </summary>
internal sealed class ContextColumns
{
    private const string ContextPrefix = "context.";
    private const string FeaturesPrefix = "features.";

    // A value is two numbers, in a list that doubles as it grows.
    private const int BytesPerValue = 32;

    private readonly Sheet _sheet;
    private readonly List<(int Column, string Field)> _fields;
    private readonly List<(int Column, string Arm, string Field)> _featureFields;
    private readonly int? _features;
    private readonly ContextWriter _writer = new();
    private readonly ContextCells _cells;
    private readonly ContextTable _table = new();
    private bool _hasValues;
    private bool _hasFeatures;

    private ContextColumns(Sheet sheet, List<int> fields, List<int> features)
    {
        _sheet = sheet;
        _cells = new ContextCells(sheet, _writer);
        _fields = fields.ConvertAll(column => (column, WithoutPrefix(sheet.Header[column], ContextPrefix)));
        _features = features.Where(column => !HasPrefix(sheet.Header[column], FeaturesPrefix)).Cast<int?>().FirstOrDefault();
        _featureFields = [];
        foreach (var column in features.Where(column => column != _features))
        {
            var parts = WithoutPrefix(sheet.Header[column], FeaturesPrefix).Split('.', 2);
            _featureFields.Add((column, parts[0], parts.ElementAtOrDefault(1) ?? "features"));
        }

        Columns = [.. fields, .. features];
    }

    public IReadOnlyList<int> Columns { get; }

    public long BytesPerRow => (long)BytesPerValue * _fields.Count;

    /// <summary>The columns that the user chose as context, or null if the user did not say.</summary>
    public static List<int>? Chosen(Sheet sheet)
    {
        if (sheet.Options.Columns.Context is not [_, ..] items)
            return null;
        var names = items.SelectMany(item =>
            sheet.Find(item) >= 0 ? [item] : item.Split(',', StringSplitOptions.RemoveEmptyEntries));
        return [.. names.Where(name => !sheet.MeansNone(name)).Select(name => sheet.Require(name, "--context")).Distinct()];
    }

    /// <summary>Null if the sheet has no context, or its use needs none.</summary>
    /// <param name="sheet">The sheet.</param>
    /// <param name="among">The columns that have no other role.</param>
    /// <param name="takesAll">Whether all of those are context, unless the user chose some.</param>
    public static ContextColumns? Find(Sheet sheet, List<int> among, bool takesAll)
    {
        var chosen = Chosen(sheet);
        if (chosen?.Except(among).ToList() is [var taken, ..])
            throw sheet.Error($"--context names {sheet.Quote(taken)}, which is already used for something else. Leave it out.");
        if (sheet.Options.Use == DataUse.Fit || chosen is [])
            return null;

        var features = Named(sheet, among, FeaturesPrefix);
        var all = among.FindAll(column => sheet.Header[column] is not ("" or ['_', ..]));
        var fields = chosen ?? (takesAll ? all : Named(sheet, among, ContextPrefix));
        fields = [.. fields.Except(features)];
        if (fields.Count > ContextLimits.Values)
            throw sheet.Error("there are more columns of context than the limit of 2,048. Choose some with --context.");
        return fields.Count + features.Count > 0 ? new ContextColumns(sheet, fields, features) : null;
    }

    /// <summary>Adds the current row.</summary>
    /// <param name="armId">Gives an arm's id by its name, or null if its features are of no use.</param>
    public void Add(Func<string, int?> armId)
    {
        var column = Columns[0];
        try
        {
            _writer.Start();
            foreach (var field in _fields)
            {
                column = field.Column;
                _cells.Add(column, field.Field);
            }

            _hasValues |= !new EncodedContext(_writer.Written).Values.IsEmpty;
            column = Columns[^1];
            AddFeatures(armId);
            _writer.CheckPairs(default, _ => default);
            _table.Add(_writer.Written);
        }
        catch (Exception error) when (error is JsonException or ArgumentException or InvalidOperationException)
        {
            throw _sheet.CellError(column, "this is not a valid JSON object. Fix it, or give --context none.");
        }
        catch (BadInputException error) when (!error.IsInFile)
        {
            throw _sheet.CellError(column, $"{error.Message} Or give --context none.");
        }
    }

    /// <summary>All the rows, or null if none had a value.</summary>
    /// <param name="indexById">Each arm's index, if that is not its id.</param>
    public ContextTable? Finish(int[]? indexById = null)
    {
        if (!_hasFeatures || indexById is null)
            return _hasValues || _hasFeatures ? _table : null;
        var renumbered = new ContextTable();
        for (var row = 0; row < _table.Rows; row++)
        {
            var context = new EncodedContext(_table[row]);
            _writer.Start();
            _writer.Add(context.Values);
            foreach (var arm in context.Arms)
                _writer.StartArm(indexById[arm.Index], arm.Values);
            renumbered.Add(_writer.Written);
        }

        return renumbered;
    }

    public IEnumerable<ColumnRole> Roles() =>
    [
        .. ColumnRole.Of(_sheet, "context", _hasValues ? Columns.Take(_fields.Count).Cast<int?>() : []),
        .. ColumnRole.Of(_sheet, "features", _hasFeatures ? Columns.Skip(_fields.Count).Cast<int?>() : []),
    ];

    // The columns whose names have the prefix, and the one with that very name if it holds objects.
    private static List<int> Named(Sheet sheet, List<int> among, string prefix)
    {
        var whole = sheet.Find(prefix.TrimEnd('.'));
        var holdsObjects = whole >= 0 && sheet.SampleOf(whole).Cells.All(cell => cell is ['{', ..] || CellText.IsMissing(cell));
        return among.FindAll(column => column == whole ? holdsObjects : HasPrefix(sheet.Header[column], prefix));
    }

    private static bool HasPrefix(string header, string prefix) => header.StartsWith(prefix, StringComparison.OrdinalIgnoreCase);

    private static string WithoutPrefix(string header, string prefix) =>
        HasPrefix(header, prefix) ? header[prefix.Length..] : header;

    private void AddFeatures(Func<string, int?> armId)
    {
        if (_features is { } column && !_sheet.IsMissing(column))
        {
            foreach (var (arm, values) in JsonNode.Parse(_sheet[column])!.AsObject())
            {
                // A list of numbers is one vector.
                if (values is not null && StartArm(arm))
                    _writer.Add(values as JsonObject ?? new JsonObject { ["features"] = values.DeepClone() }, new Field(arm));
            }
        }

        foreach (var arm in _featureFields.Where(each => !_sheet.IsMissing(each.Column)).GroupBy(each => each.Arm))
        {
            if (!StartArm(arm.Key))
                continue;
            foreach (var each in arm)
                _cells.Add(each.Column, each.Field);
        }

        bool StartArm(string name)
        {
            if (armId(name) is not { } id)
                return false;
            _writer.StartArm(id, name);
            _hasFeatures = true;
            return true;
        }
    }
}
