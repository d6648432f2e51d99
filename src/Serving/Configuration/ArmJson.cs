using System.Text.Json.Nodes;

namespace PsOrleans.Serving;

/// <summary>Reads the body of a request that adds or changes one arm.</summary>
internal static class ArmJson
{
    private static readonly string PausedKey = Spelling.Fold(nameof(Arm.Paused));
    private static readonly string FloorKey = Spelling.Fold(nameof(Arm.MinProbability));

    /// <summary>
    /// An arm that exists keeps its pause and its floor, unless the body has those keys. If it has no others, the arm keeps its
    /// parameters.
    /// </summary>
    /// <param name="catalog">The kinds that it may name.</param>
    /// <param name="agent">The agent.</param>
    /// <param name="name">The arm's name.</param>
    /// <param name="json">The body.</param>
    /// <param name="isInSeconds">Whether a half-life on the wall clock is a number already, and not a duration.</param>
    public static Arm ReadArm(this ServedCatalog catalog, AgentDescription agent, string name, JsonNode? json, bool isInSeconds)
    {
        if (!isInSeconds)
            HalfLives.ToNumbers(json, agent.Settings.Clock);

        var existing = agent.Arms.FirstOrDefault(arm => arm.Name == name);
        var keys = (json as JsonObject ?? []).Select(entry => Spelling.Fold(entry.Key)).Where(key => key != "name").ToHashSet();
        var keepsParameters = existing is not null && keys.Count > 0 && keys.IsSubsetOf([PausedKey, FloorKey]);
        var type = keepsParameters ? typeof(Arm) : agent.Served.ArmType;
        var read = (Arm)catalog.Reader().Read(json ?? new JsonObject(), type, default);
        new Field("name").Require(read.Name is null || read.Name == name, "it differs from the name in the path. Leave it out.");
        new Field("count").Require(read.Count is null or 1, "a request adds one arm. Leave it out.");

        return (keepsParameters ? existing! : read) with
        {
            Name = name,
            Paused = keys.Contains(PausedKey) ? read.Paused : existing?.Paused,
            MinProbability = keys.Contains(FloorKey) ? read.MinProbability : existing?.MinProbability,
        };
    }
}
