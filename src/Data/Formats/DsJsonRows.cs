using System.Globalization;
using System.Text.Json;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>A log of Vowpal Wabbit's or Azure Personalizer's (DSJSON), as the rows of a log with the usual columns.</summary>
internal sealed class DsJsonRows : RowSource
{
    private static readonly string[] NamesInFile =
        ["Timestamp", "_labelIndex", "_label_cost", "_label_probability", "c._multi", "c", "c._multi", "pdrop"];

    private readonly JsonRecords _records;
    private JsonDocument? _decision;
    private List<(string Name, JsonElement Features)> _actions = [];
    private string _chosen = "";

    public DsJsonRows(InputFile file, Dialect dialect, Action<string> notice)
        : base(file, notice)
    {
        _records = new JsonRecords(file, dialect, notice);
        Header = ["time", "arm", "reward", "probability", "offered", "context", "features", WeightColumn];
    }

    /// <summary>The column of weights, which are used without being asked for.</summary>
    public static string WeightColumn => "(weight)";

    private JsonElement Decision => _decision!.RootElement;

    // Cells are made when asked for, since most commands need no context.
    public override SheetCell this[int column] => Header[column] switch
    {
        "time" => JsonRows.ToCell(Get(Decision, "Timestamp")),
        "arm" => SheetCell.OfText(_chosen),
        "reward" => Number(Get(Decision, "_label_cost")) is { } cost
            ? SheetCell.OfNumber(0 - cost)
            : JsonRows.ToCell(Get(Decision, "_label_cost")),
        "probability" => Probability(),
        "offered" when _actions.Count == 0 => default,
        "offered" => SheetCell.OfText(JsonSerializer.Serialize(_actions.Select(action => action.Name))),
        "context" => ObjectOf(Properties(Get(Decision, "c")).Where(each => !each.Name.StartsWith('_'))),
        "features" => ObjectOf(_actions.DistinctBy(action => action.Name)),

        // The logger dropped this share of such decisions, so each that it kept stands for several.
        _ => SheetCell.OfNumber(1 / (1 - (Number(Get(Decision, "pdrop")) ?? 0))),
    };

    public override string NameOf(int column) => NamesInFile[column];

    public override bool Read()
    {
        while (_records.Read() is { } line)
        {
            Line = _records.Line;
            _decision?.Dispose();
            _decision = JsonRecords.Parse(line);
            if (_decision is not null && TakeDecision())
                return true;
            LeftOut++;
        }

        if (LeftOut > 0)
            Notice($"left out {Numbers.Count(LeftOut, "line")} with _skipLearn, with only a reward, or with incomplete JSON.");

        return false;
    }

    public override void Dispose()
    {
        _decision?.Dispose();
        _records.Dispose();
    }

    private static JsonElement Get(JsonElement json, string key) =>
        json.ValueKind == JsonValueKind.Object && json.TryGetProperty(key, out var value) ? value : default;

    private static List<JsonElement> Items(JsonElement json) =>
        json.ValueKind == JsonValueKind.Array ? [.. json.EnumerateArray()] : [];

    private static IEnumerable<(string Name, JsonElement Value)> Properties(JsonElement json) =>
        json.ValueKind == JsonValueKind.Object ? json.EnumerateObject().Select(each => (each.Name, each.Value)) : [];

    private static double? Number(JsonElement json) =>
        NumberReadings.Of(JsonRows.ToCell(json)).Point is not double.NaN and var number ? number : null;

    private static SheetCell ObjectOf(IEnumerable<(string Name, JsonElement Value)> entries) =>
        SheetCell.OfText(JsonSerializer.Serialize(entries.DistinctBy(entry => entry.Name).ToDictionary()));

    // An action with no name of its own is named by its number, from 1.
    private static string ActionName(JsonElement action, int index) =>
        new[] { Get(action, "_tag"), Get(Get(action, "i"), "id") }
            .Select(name => JsonRows.ToCell(name).Text)
            .FirstOrDefault(name => name != "") ?? (index + 1).ToString(CultureInfo.InvariantCulture);

    private bool TakeDecision()
    {
        if (Get(Decision, "_outcomes").ValueKind != JsonValueKind.Undefined)
            throw RowError("this decision fills several slots, which is not supported. Give a log with one action per decision.");
        if (Get(Decision, "_skipLearn").ValueKind == JsonValueKind.True
            || Get(Decision, "_label_cost").ValueKind == JsonValueKind.Undefined)
        {
            return false;
        }

        _actions = [.. Items(Get(Get(Decision, "c"), "_multi")).Select((action, index) => (ActionName(action, index), action))];
        var index = Number(Get(Decision, "_labelIndex")) ?? Number(Get(Decision, "_label_Action")) - 1;
        var isValid = index is >= 0 and < Limits.Arms && index % 1 == 0 && (_actions.Count == 0 || index < _actions.Count);
        if (!isValid)
            throw RowError("_labelIndex is not the index of an action in c._multi. Fix it, or remove the line.");
        _chosen = _actions.Count == 0 ? ActionName(default, (int)index!) : _actions[(int)index!].Name;
        return true;
    }

    // An arm that was offered twice has the sum of both probabilities. The list "p" has those of the actions numbered in "a".
    private SheetCell Probability()
    {
        if (_actions.Count(action => action.Name == _chosen) < 2)
            return JsonRows.ToCell(Get(Decision, "_label_probability"));
        var sum = Items(Get(Decision, "a")).Zip(Items(Get(Decision, "p")))
            .Where(each => _actions.ElementAtOrDefault((int)(Number(each.First) ?? 0) - 1).Name == _chosen)
            .Sum(each => Number(each.Second) ?? 0);
        return sum > 0 ? SheetCell.OfNumber(Math.Min(sum, 1)) : JsonRows.ToCell(Get(Decision, "_label_probability"));
    }
}
