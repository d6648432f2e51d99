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
    private static readonly string[] LaterSettings = ["waitForWindow"];

    public static AgentDescription ReadDescription(this ServedCatalog catalog, string json) =>
        catalog.ReadDescription(JsonTree.Parse(json).Root);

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

    /// <summary>Reads one more arm for an agent.</summary>
    /// <param name="catalog">The kinds that it may name.</param>
    /// <param name="agent">The agent.</param>
    /// <param name="name">The arm's name.</param>
    /// <param name="json">Its parameters.</param>
    /// <param name="isInSeconds">Whether a half-life on the wall clock is a number already, and not a duration.</param>
    public static Arm ReadArm(this ServedCatalog catalog, AgentDescription agent, string name, JsonNode? json, bool isInSeconds)
    {
        if (!isInSeconds)
            HalfLives.ToNumbers(json, agent.Settings.Clock);
        var arm = (Arm)Reader(catalog).Read(json ?? new JsonObject(), agent.Arms[0].GetType(), default);
        new Field("name").Require(arm.Name is null || arm.Name == name, "it differs from the name in the path. Leave it out.");
        new Field("count").Require(arm.Count is null or 1, "a request adds one arm. Leave it out.");
        return arm with { Name = name };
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

    private static DescriptionReader Reader(ServedCatalog catalog, string[]? outerKeys = null) =>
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
