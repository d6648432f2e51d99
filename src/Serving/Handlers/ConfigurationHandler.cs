using System.Text.Json.Nodes;

namespace PsOrleans.Serving;

/// <summary>Turns changes of arms and settings into entries of the journal.</summary>
internal static class ConfigurationHandler
{
    /// <summary>Appends a new agent's first entry, which holds the configuration that it was made with.</summary>
    public static AgentState Start(RequestBatch batch)
    {
        Append(batch, batch.Configuration);
        return AgentViews.State(batch);
    }

    /// <param name="batch">The batch.</param>
    /// <param name="description">A description whose arms are each listed by name.</param>
    public static Change Put(RequestBatch batch, AgentDescription description) =>
        ChangeTo(batch, batch.Configuration.With(description), isNew: false);

    public static Change Patch(RequestBatch batch, JsonNode? patch) =>
        ChangeTo(batch, batch.Configuration.Patched(patch), isNew: false);

    public static Change PutArm(RequestBatch batch, string name, JsonNode? parameters, bool isInSeconds)
    {
        var configuration = batch.Configuration;
        try
        {
            return ChangeTo(
                batch, configuration.WithArm(name, parameters, isInSeconds), isNew: !configuration.Arms.Contains(name));
        }
        catch (BadInputException error) when (error.Place.StartsWith("arms[", StringComparison.Ordinal))
        {
            // The request's body is the arm itself, so its fields are not inside a list.
            var withinArm = error.Place[(error.Place.IndexOf(']') + 1)..].TrimStart('.');
            throw new BadInputException(withinArm, error.Problem);
        }
    }

    public static Change DeleteArm(RequestBatch batch, string name) =>
        ChangeTo(batch, batch.Configuration.WithoutArm(name), isNew: false);

    /// <summary>Keeps silos of the first release from loading the agent, before an entry that they would misread.</summary>
    public static void RequireExtendedFormat(RequestBatch batch)
    {
        if (!batch.Configuration.Stored.IsExtended)
            Append(batch, batch.Configuration.Extended());
    }

    private static Change ChangeTo(RequestBatch batch, AgentConfiguration next, bool isNew)
    {
        if (next.Stored.ToJson() != batch.Configuration.Stored.ToJson())
            Append(batch, next);
        return new Change(isNew, AgentViews.State(batch));
    }

    private static void Append(RequestBatch batch, AgentConfiguration configuration) =>
        batch.Append(new Entry(batch.Agent.NextPosition, EntryKind.Change, batch.Agent.Now)
        {
            Detail = configuration.Stored.ToJson(),
        });
}
