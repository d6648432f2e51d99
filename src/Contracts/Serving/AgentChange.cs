using System.Text.Json.Nodes;

namespace PsOrleans.Contracts;

/// <summary>A change of an agent's arms or settings. The first one creates it.</summary>
[GenerateSerializer, Immutable, Alias("agent-change")]
public sealed record AgentChange
{
    /// <summary>When it was made.</summary>
    [Id(0)]
    public required DateTimeOffset Time { get; init; }

    /// <summary>What changed, for people to read.</summary>
    [Id(1)]
    public required string Summary { get; init; }

    /// <summary>
    /// The new value of each key of the description that changed, other than the arms. Null for one that was removed.
    /// </summary>
    public JsonObject Settings => JsonNode.Parse(SettingsJson)!.AsObject();

    /// <summary>By its name, each arm that was added or changed, as it now is. Null for one that was removed.</summary>
    public JsonObject Arms => JsonNode.Parse(ArmsJson)!.AsObject();

    [Id(2)]
    internal string SettingsJson { get; init; } = "{}";

    [Id(3)]
    internal string ArmsJson { get; init; } = "{}";
}

/// <summary>Some of an agent's changes.</summary>
/// <param name="Changes">Oldest first.</param>
/// <param name="Next">What to give as <c>after</c> for the next page, or null if this is the last.</param>
[GenerateSerializer, Immutable, Alias("change-page")]
internal sealed record ChangePage([property: Id(0)] AgentChange[] Changes, [property: Id(1)] string? Next);
