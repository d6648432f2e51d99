using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>What a decision's request said of the arms and its context, as the journal keeps it.</summary>
/// <remarks>One is stored for each decision, so it has no envelope. A later format would add the key <c>format</c>.</remarks>
/// <param name="Arms">The offered arms, or null for all that were not paused.</param>
/// <param name="Features">The features that came with the request.</param>
/// <param name="Context">The context that came with it.</param>
internal sealed record RequestDetail(
    [property: JsonPropertyName("arms")] IReadOnlyList<string>? Arms,
    [property: JsonPropertyName("features")] IReadOnlyDictionary<string, IReadOnlyList<double>>? Features,
    [property: JsonPropertyName("context")] JsonObject? Context)
{
    private static readonly RequestDetail Empty = new(Arms: null, Features: null, Context: null);

    public RawContext RawContext => new(Features);

    public static RequestDetail Of(Entry decision) =>
        decision.Detail is { } json ? JsonSerializer.Deserialize<RequestDetail>(json, StoredJson.Readable)! : Empty;

    /// <summary>Null if the request said nothing.</summary>
    public string? ToJson() => this == Empty ? null : JsonSerializer.Serialize(this, StoredJson.Readable);
}
