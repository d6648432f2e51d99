using System.Text.Json.Nodes;

namespace PsOrleans.Serving;

/// <summary>
/// Applies a JSON merge patch (RFC 7396) to a description. Keys match however they are spelt, as they do in a PUT.
/// </summary>
internal static class DescriptionPatch
{
    private const string KindKey = "kind";

    public static JsonObject Apply(JsonObject description, JsonNode? patch)
    {
        if (patch is not JsonObject changes)
            throw new BadInputException("", """the body must hold the settings to change, as in {"holdout": 0.1}.""");

        foreach (var (key, value) in changes)
        {
            var (knownKey, present) = description.FirstOrDefault(entry => Spelling.Fold(entry.Key) == Spelling.Fold(key));
            if (knownKey is not null)
                description.Remove(knownKey);

            // A null stays, and is read as a key that is left out.
            description[key] = value is JsonObject nested && present is JsonObject record && !ChangesKind(record, nested)
                ? Apply(record, nested)
                : value?.DeepClone();
        }

        return description;
    }

    // One policy's parameters mean nothing to another.
    private static bool ChangesKind(JsonObject record, JsonObject patch) =>
        patch[KindKey] is { } kind && !JsonNode.DeepEquals(kind, record[KindKey]);
}
