using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>An <see cref="AgentConfiguration"/> as the journal and snapshots hold it.</summary>
/// <param name="Description">The agent, as a request would describe it.</param>
/// <param name="ArmIds">Each arm's id.</param>
/// <param name="LastArmId">The highest that was ever given.</param>
internal sealed record StoredConfiguration(
    [property: JsonPropertyName("description")] JsonNode Description,
    [property: JsonPropertyName("numbers")] int[] ArmIds,
    [property: JsonPropertyName("lastNumber")] int LastArmId)
{
    public static StoredFormat<StoredConfiguration> Format { get; } = new();
}
