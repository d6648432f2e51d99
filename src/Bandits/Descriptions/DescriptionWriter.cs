using System.Collections;
using System.Text.Json.Nodes;

namespace PsOrleans.Bandits;

/// <summary>
/// Writes a description as the JSON that <see cref="DescriptionReader"/> reads. A table is written as its hash.
/// </summary>
internal static class DescriptionWriter
{
    public static string ToJson(object description) => Write(description).ToJsonString();

    public static JsonObject Parameters(Policy policy)
    {
        var parameters = WriteRecord(policy);
        parameters.Remove("kind");
        parameters.Remove("name");
        return parameters;
    }

    public static JsonNode Write(object value) => value switch
    {
        string text => text,
        double number => number,
        int number => number,
        long number => number,
        bool flag => flag,
        TimeSpan duration => Times.Write(duration),
        Enum word => Key.Word(word.ToString()),
        RewardTable table => table.Hash,
        JsonObject json => json.DeepClone(),
        IReadOnlyDictionary<string, JsonNode?> map =>
            new JsonObject(map.Select(entry => KeyValuePair.Create(entry.Key, entry.Value?.DeepClone()))),
        IEnumerable items => new JsonArray([.. items.Cast<object>().Select(Write)]),
        _ => WriteRecord(value),
    };

    // Keys go in a fixed order, since the text's hash names the experiment's stored work.
    private static JsonObject WriteRecord(object record)
    {
        var json = new JsonObject();
        if (Key.ForKindOf(record.GetType()) is { } kindKey)
            json[kindKey] = KindAttribute.Of(record.GetType());
        foreach (var key in Key.Of(record.GetType()).Values.OrderBy(key => key.Name, StringComparer.Ordinal))
        {
            if (key.Property.GetValue(record) is { } value and not Goal.Maximize)
                json[key.Name] = Write(value);
        }

        return json;
    }
}
