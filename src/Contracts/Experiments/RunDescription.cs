using System.Text.Json.Nodes;
using PsOrleans.Bandits;

namespace PsOrleans.Contracts;

/// <summary>A run's stored JSON: its experiment, with the build of each plug-in that it uses.</summary>
internal static class RunDescription
{
    private const string PluginsKey = "plugins";

    public static string Write(Experiment experiment)
    {
        var json = DescriptionWriter.Write(experiment);
        if (Plugin.Of(experiment.Kinds) is [_, ..] plugins)
            json[PluginsKey] = new JsonObject(plugins.Select(each => KeyValuePair.Create(each.Name, (JsonNode?)each.Build)));
        return json.ToJsonString();
    }

    /// <summary>Takes the plug-ins out of a description, which leaves the experiment.</summary>
    public static IReadOnlyList<Plugin> TakePlugins(JsonObject description) => description.Remove(PluginsKey, out var plugins)
        ? [.. plugins!.AsObject().Select(each => new Plugin(each.Key, (string)each.Value!))]
        : [];

    /// <summary>The hashes of the tables that a description names.</summary>
    public static IEnumerable<string> Tables(JsonNode description) =>
        description["environments"]!.AsArray()
            .Where(environment => (string?)environment!["model"] == KindAttribute.Of(typeof(TableModel)))
            .Select(environment => (string)environment!["file"]!)
            .Distinct();
}
