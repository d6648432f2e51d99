using System.Text.Json.Nodes;

namespace PsOrleans.Bandits;

/// <summary>A field written as <c>{ sweep: [a, b] }</c>, which repeats its environment or policy for each value.</summary>
/// <param name="Path">The field's place in its environment or policy, such as <c>arms[1].gamma</c>.</param>
/// <param name="Marker">The node that stands there.</param>
/// <param name="Values">The values.</param>
internal sealed record Sweep(string Path, JsonNode Marker, JsonArray Values)
{
    // A longer value is named by its number in the sweep.
    private const int MaxLabelLength = 40;

    public static bool IsMarker(JsonNode node) =>
        node is JsonObject keys && keys.Any(entry => Spelling.Fold(entry.Key) == "sweep");

    /// <summary>The sweeps inside an environment or policy that stands at <paramref name="owner"/>, in written order.</summary>
    public static IEnumerable<Sweep> Within(JsonNode? node, Field owner, Field path = default) => node switch
    {
        JsonObject marker when IsMarker(marker) && path.ToString() != "" => [Read(marker, owner, path.ToString())],
        JsonObject keys =>
            keys.Where(entry => entry.Key != Key.Swept).SelectMany(entry => Within(entry.Value, owner, path[entry.Key])),
        JsonArray items => items.SelectMany((item, index) => Within(item, owner, path[index])),
        _ => [],
    };

    /// <summary>Every choice of one value from each sweep, by index. The last sweep varies fastest.</summary>
    public static IEnumerable<int[]> Combinations(IReadOnlyList<Sweep> sweeps)
    {
        var choice = new int[sweeps.Count];
        do
        {
            yield return [.. choice];
        }
        while (TryAdvance(choice, sweeps));
    }

    /// <summary>What a value adds to a name: "gamma=0.9", with the whole path if another sweep has the same last key.</summary>
    public string Label(int index, IReadOnlyList<Sweep> all)
    {
        var key = all.Count(other => other.LastKey == LastKey) == 1 ? LastKey : Path;
        var text = Value(index) is JsonValue value ? Scalar.Text(value) : Value(index)?.ToJsonString() ?? "none";
        return text.Length <= MaxLabelLength && Values[index] is not JsonObject ? $"{key}={text}" : $"{key}=#{index + 1}";
    }

    /// <summary>A value as results show it, with numbers as numbers however they were written.</summary>
    public JsonNode? Value(int index) => Typed(Values[index]);

    private string LastKey => Path[(Path.LastIndexOf('.') + 1)..];

    private static Sweep Read(JsonObject marker, Field owner, string path) =>
        marker.Count == 1 && marker.First().Value is JsonArray { Count: > 0 } values
            ? new Sweep(path, marker, values)
            : throw owner[path].Error("this is not a valid sweep. Write one as { sweep: [0.1, 0.5] }, with no other key.");

    // Counts up like an odometer, and returns false after the last combination.
    private static bool TryAdvance(int[] choice, IReadOnlyList<Sweep> sweeps)
    {
        for (var i = choice.Length - 1; i >= 0; i--)
        {
            choice[i]++;
            if (choice[i] < sweeps[i].Values.Count)
                return true;
            choice[i] = 0;
        }

        return false;
    }

    private static JsonNode? Typed(JsonNode? node) => node switch
    {
        JsonValue value => Scalar.TryNumber(Scalar.Text(value), out var number) ? number : value.DeepClone(),
        JsonArray items => new JsonArray([.. items.Select(Typed)]),
        JsonObject keys => new JsonObject(keys.Select(entry => KeyValuePair.Create(entry.Key, Typed(entry.Value)))),
        _ => null,
    };
}
