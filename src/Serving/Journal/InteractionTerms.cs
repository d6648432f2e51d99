using System.Text.Json;
using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>The parts that few interactions have, as the journal keeps them in one column.</summary>
internal sealed record InteractionTerms([property: JsonPropertyName("total")] TotalShape? Total)
{
    private static readonly InteractionTerms None = new(Total: null);

    /// <summary>Null if the interaction has none.</summary>
    public static string? Write(Interaction? interaction)
    {
        var terms = new InteractionTerms(interaction?.Total);
        return terms == None ? null : JsonSerializer.Serialize(terms, StoredJson.Exact);
    }

    public static InteractionTerms Read(string? json) =>
        json is null ? None : JsonSerializer.Deserialize<InteractionTerms>(json, StoredJson.Exact)!;
}
