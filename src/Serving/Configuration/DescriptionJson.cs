using System.Text.Json.Nodes;

namespace PsOrleans.Serving;

/// <summary>
/// An agent's description as one flat object of its model's keys and its settings, the same in a request, a grain call and
/// storage. Reading checks keys and types, and <see cref="AgentDescription.Checked"/> checks the values.
/// </summary>
internal static class DescriptionJson
{
    private const string ModelKey = "model";

    private static readonly Dictionary<string, Key> SettingKeys = Key.Of(typeof(AgentSettings));
    private static readonly string[] SettingNames = [.. SettingKeys.Values.Select(key => key.Name)];

    // The first release refuses these keys.
    private static readonly string[] LaterSettings = ["waitForWindow", "combine", "holdout"];

    public static AgentDescription ReadDescription(this ServedCatalog catalog, string json) =>
        catalog.ReadDescription(JsonTree.ParseBody(json));

    /// <summary>Reads a description that was valid when it was stored, so that no error in it is the caller's.</summary>
    public static AgentDescription ReadStoredDescription(this ServedCatalog catalog, JsonNode json)
    {
        try
        {
            return catalog.ReadDescription(json);
        }
        catch (BadInputException error) when (error.Place.StartsWith("policy", StringComparison.Ordinal))
        {
            throw new ServingException(
                Refusal.Conflict,
                $"this silo cannot read the agent's stored policy. Start it with the --plugin that has it. {error.Message}");
        }
    }

    public static AgentDescription ReadDescription(this ServedCatalog catalog, JsonNode? json)
    {
        var model = (json as JsonObject)?.DeepClone().AsObject()
            ?? throw new BadInputException("", """the body must describe the agent, as in {"arms": ["a", "b"]}.""");
        var settings = Reader(catalog).Read<AgentSettings>(TakeSettings(model), default);

        var modelReader = Reader(catalog, SettingNames);
        var kind = model.FirstOrDefault(entry => Spelling.Fold(entry.Key) == ModelKey);
        var at = new Field(ModelKey);
        if (kind.Value is null)
            model[kind.Key ?? ModelKey] = Catalog.DefaultModel.Kind;
        else
            Scalar.Word(modelReader.Read<string>(kind.Value, at), [.. catalog.Models.Select(KindAttribute.Of)], at);

        HalfLives.ToNumbers(model, settings.Clock);
        return new AgentDescription(modelReader.Read<Model>(model, default), settings);
    }

    /// <summary>Leaves out the later settings that have their defaults, so that the first release can read it.</summary>
    public static string ToJson(this AgentDescription description)
    {
        var json = description.ToFullJson();
        var defaults = DescriptionWriter.Write(new AgentSettings());
        foreach (var key in LaterSettings.Where(key => JsonNode.DeepEquals(json[key], defaults[key])))
            json.Remove(key);
        return json.ToJsonString();
    }

    public static JsonObject ToFullJson(this AgentDescription description)
    {
        var json = DescriptionWriter.Write(description.Model).AsObject();
        if (description.Settings.Clock == Clock.Wall)
            HalfLives.ToDurations(json);
        foreach (var (key, value) in DescriptionWriter.Write(description.Settings).AsObject())
            json[key] = value?.DeepClone();
        return json;
    }

    /// <summary>Whether the first release can read an agent's JSON.</summary>
    public static bool FitsFirstRelease(this AgentDescription description) =>
        description.Settings is { Combine: Combine.First, Sticky: null, Control: null, Holdout: 0 }
            && !description.Served.TakesNamedContext
            && description.Arms.All(arm => arm is { Paused: null, MinProbability: null });

    public static DescriptionReader Reader(this ServedCatalog catalog, string[]? outerKeys = null) =>
        new(catalog.Catalog, null) { IsPlainData = true, OuterKeys = outerKeys ?? [] };

    private static JsonObject TakeSettings(JsonObject description)
    {
        JsonObject settings = [];
        foreach (var (key, value) in description.Where(entry => SettingKeys.ContainsKey(Spelling.Fold(entry.Key))).ToList())
        {
            description.Remove(key);
            settings[key] = value;
        }

        return settings;
    }
}
