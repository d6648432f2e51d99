using System.Text.Json;
using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>The parts that only some decisions and observations have, as the journal keeps them in one column.</summary>
internal sealed record InteractionTerms(
    [property: JsonPropertyName("total")] TotalShape? Total,
    [property: JsonPropertyName("assignment")] Assignment? Assignment)
{
    private static readonly InteractionTerms None = new(Total: null, Assignment: null);

    /// <summary>Null if the interaction has none.</summary>
    public static string? Write(Interaction? interaction) => interaction is null or { Total: null, Assignment: null }
        ? null
        : JsonSerializer.Serialize(new InteractionTerms(interaction.Total, interaction.Assignment), StoredJson.Exact);

    public static InteractionTerms Read(string? json) =>
        json is null ? None : JsonSerializer.Deserialize<InteractionTerms>(json, StoredJson.Exact)!;
}
