using System.Text.Json.Nodes;

namespace PsOrleans.Tests;

/// <summary>The manual's samples of JSON output, which are shortened and rounded.</summary>
internal static class ShownJson
{
    /// <summary>Asserts that a sample has the keys of the real output. Of a list, only the first item is compared.</summary>
    public static void AssertKeysOf(string output, string sample) =>
        Compare(JsonNode.Parse(output), JsonNode.Parse(sample.Replace("{…}", "null")));

    private static void Compare(JsonNode? output, JsonNode? sample)
    {
        if (sample is JsonArray { Count: > 0 } items)
            Compare(output![0], items[0]);
        if (sample is not JsonObject properties)
            return;

        Assert.Subset(output!.AsObject().Select(each => each.Key).ToHashSet(), properties.Select(each => each.Key).ToHashSet());
        foreach (var (key, value) in properties)
            Compare(output[key], value);
    }
}
