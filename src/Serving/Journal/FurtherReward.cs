using System.Text.Json;
using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>The detail of a reward that is not its decision's first.</summary>
/// <param name="Reported">The value that was sent. The entry itself has what the rewards come to with it.</param>
/// <param name="Earlier">What they came to before, or null if all earlier ones were late.</param>
internal sealed record FurtherReward(
    [property: JsonPropertyName("reported")] double Reported,
    [property: JsonPropertyName("earlier")] double? Earlier)
{
    /// <summary>Null for a decision's first reward.</summary>
    public static FurtherReward? Of(Entry reward) =>
        reward.Detail is { } json ? JsonSerializer.Deserialize<FurtherReward>(json, StoredJson.Exact) : null;

    public string ToJson() => JsonSerializer.Serialize(this, StoredJson.Exact);
}
