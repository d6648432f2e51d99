using System.Text.Json;
using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>What a request said of the arms and its context, as the journal keeps it with a decision or an observation.</summary>
/// <remarks>One is stored for each decision, so it has no envelope. A later format would add the key <c>format</c>.</remarks>
internal sealed record RequestDetail
{
    public static RequestDetail Empty { get; } = new();

    /// <summary>The offered arms, or null for all that were not paused.</summary>
    [JsonPropertyName("arms")]
    public IReadOnlyList<string>? Arms { get; init; }

    /// <summary>The arms' features, where they came as lists of numbers.</summary>
    [JsonPropertyName("features")]
    public IReadOnlyDictionary<string, IReadOnlyList<double>>? Features { get; init; }

    /// <summary>The JSON of the arms' features, where they came with names.</summary>
    [JsonPropertyName("namedFeatures"), JsonConverter(typeof(RawJsonConverter))]
    public string? NamedFeatures { get; init; }

    /// <summary>The JSON of the context.</summary>
    [JsonPropertyName("context"), JsonConverter(typeof(RawJsonConverter))]
    public string? Context { get; init; }

    /// <summary>
    /// For the top slot of a ranking, the slots below it. Those are the next entries of the journal, and have no detail.
    /// </summary>
    [JsonPropertyName("lowerSlots")]
    public IReadOnlyList<LowerSlot>? LowerSlots { get; init; }

    public static RequestDetail Of(Entry decision) => Read(decision.Detail);

    public static RequestDetail Read(string? json) =>
        json is null ? Empty : JsonSerializer.Deserialize<RequestDetail>(json, StoredJson.Readable)!;

    public RawContext ToRawContext(Offer offer) =>
        new(Features) { NamedFeatures = NamedFeatures, Values = Context, UnlistedArms = offer.Unlisted };

    /// <summary>Null if the request said nothing.</summary>
    public string? ToJson() => this == Empty ? null : JsonSerializer.Serialize(this, StoredJson.Readable);
}

/// <summary>A decision below the top of a ranking, as it was answered.</summary>
internal sealed record LowerSlot(
    [property: JsonPropertyName("id")] string Id,
    [property: JsonPropertyName("arm")] string Arm,
    [property: JsonPropertyName("probability")] double Probability);
