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
    /// <summary>
    /// Has the shape of format 1, and marks an agent that the first release would misread. Other agents keep format 1, so that
    /// any silo can serve them during an upgrade. An agent's snapshots have at least this format.
    /// </summary>
    public const int ExtendedFormat = 2;

    public static StoredFormat<StoredConfiguration> Format { get; } = new(Unchanged);

    /// <summary>It stands outside the description, where the first release, which always waits, passes over it.</summary>
    [JsonPropertyName("waitForWindow")]
    public bool? WaitForWindow { get; init; }

    /// <summary>Whether the description's seed was drawn, and not given.</summary>
    [JsonPropertyName("isSeedDrawn")]
    public bool IsSeedDrawn { get; init; }

    [JsonPropertyName("isExtended")]
    public bool IsExtended { get; init; }

    public int FormatNumber => IsExtended ? ExtendedFormat : 1;

    /// <summary>The upgrade to <see cref="ExtendedFormat"/>.</summary>
    public static void Unchanged(JsonNode value)
    {
    }

    public string ToJson() => Format.Write(this, FormatNumber);
}
