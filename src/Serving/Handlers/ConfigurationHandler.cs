using System.Text.Json.Nodes;

namespace PsOrleans.Serving;

/// <summary>Turns changes of arms and settings into entries of the journal.</summary>
internal static class ConfigurationHandler
{
    /// <summary>Appends a new agent's first entry, which holds the configuration that it was made with.</summary>
    public static AgentState Start(RequestBatch batch)
    {
        Append(batch, batch.Configuration.Stored.ToJson());
        return AgentViews.State(batch);
    }

    public static AgentState ChangeTo(RequestBatch batch, AgentConfiguration next)
    {
        var json = next.Stored.ToJson();
        if (json != batch.Configuration.Stored.ToJson())
            Append(batch, json);
        return AgentViews.State(batch);
    }

    /// <summary>A configuration with one more arm, or with that arm changed.</summary>
    public static AgentConfiguration WithArm(
        AgentConfiguration configuration, string name, JsonNode? parameters, bool isInSeconds)
    {
        try
        {
            return configuration.WithArm(name, parameters, isInSeconds);
        }
        catch (BadInputException error) when (error.Place.StartsWith("arms[", StringComparison.Ordinal))
        {
            // The request's body is the arm itself, so its fields are not inside a list.
            var withinArm = error.Place[(error.Place.IndexOf(']') + 1)..].TrimStart('.');
            throw new BadInputException(withinArm, error.Problem);
        }
    }

    /// <summary>Keeps silos of the first release from loading the agent, before an entry that they would misread.</summary>
    public static void RequireExtendedFormat(RequestBatch batch)
    {
        if (!batch.Configuration.Stored.IsExtended)
            Append(batch, batch.Configuration.Extended().Stored.ToJson());
    }

    private static void Append(RequestBatch batch, string configuration) =>
        batch.Append(new Entry(batch.Agent.NextPosition, EntryKind.Change, batch.Agent.Now) { Detail = configuration });
}
