using System.Text.Json;
using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>The parts that only some decisions and observations have, as the journal keeps them in one column.</summary>
internal sealed record InteractionTerms(
    [property: JsonPropertyName("total")] TotalShape? Total,
    [property: JsonPropertyName("assignment")] Assignment? Assignment,
    [property: JsonPropertyName("slot")] int? Slot)
{
    private static readonly InteractionTerms None = new(Total: null, Assignment: null, Slot: null);

    /// <summary>Null if the interaction has none.</summary>
    public static string? Write(Interaction? interaction) => interaction is null or { Total: null, Assignment: null, Slot: null }
        ? null
        : JsonSerializer.Serialize(
            new InteractionTerms(interaction.Total, interaction.Assignment, interaction.Slot), StoredJson.Exact);

    public static InteractionTerms Read(string? json) =>
        json is null ? None : JsonSerializer.Deserialize<InteractionTerms>(json, StoredJson.Exact)!;
}
