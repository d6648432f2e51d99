using System.Reflection;
using System.Text.Json.Nodes;
using PsOrleans.Bandits;
using PsOrleans.Silo;

namespace PsOrleans.Cli;

/// <summary>
/// The JSON Schema of experiment files, in the draft that editors know best. It takes each key in its usual spelling.
/// </summary>
internal sealed class ExperimentSchema(Catalog catalog) : SchemaWriter(XmlDocs.Of)
{
    private readonly JsonObject _definitions = [];

    // A sweep is allowed within an environment or a policy, and not at the top level.
    private bool _maySweep;

    public JsonObject Write()
    {
        var schema = Record([typeof(Experiment)]);
        schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema.Insert(1, "title", "A PsOrleans experiment");
        schema["properties"]![ExperimentReader.SchemaKey] = new JsonObject { ["type"] = "string" };
        _definitions["sweep"] = JsonNode.Parse("""
            { "type": "object", "required": ["sweep"], "additionalProperties": false, "properties": {
              "sweep": { "type": "array", "minItems": 1,
                         "description": "Repeats the environment or policy for each of these." } } }
            """);
        schema["definitions"] = _definitions;
        return schema;
    }

    public override JsonObject Of(params IReadOnlyList<Type> types)
    {
        var type = Nullable.GetUnderlyingType(types[0]) ?? types[0];
        List<JsonNode> forms = type switch
        {
            { IsGenericType: true } => [base.Of(type), Of(type.GenericTypeArguments[0])],
            _ when type == typeof(string) => [new JsonObject { ["type"] = new JsonArray("string", "number") }],
            _ when type == typeof(Model) || type == typeof(Policy) => [Define(type, () => Family(type))],
            { IsClass: true } when type != typeof(RewardTable) => [Define(type, () => base.Of(type))],
            _ => [base.Of(type)],
        };
        forms[0].AsObject().Remove("format");
        if (_maySweep && !type.IsGenericType)
            forms.Add(Reference("sweep"));
        return forms is [JsonObject only] ? only : new JsonObject { ["anyOf"] = new JsonArray([.. forms]) };
    }

    protected override JsonObject? OfKey(IReadOnlyList<Key> keys)
    {
        if (keys[0].Property.IsDefined(typeof(ServingOnlyAttribute)))
            return null;

        var schema = base.OfKey(keys)!;
        if (keys[0].Property.IsDefined(typeof(EndlessAttribute)))
            schema["anyOf"]!.AsArray().Add(new JsonObject { ["const"] = "infinity" });
        return schema;
    }

    private static JsonObject Reference(string name) => new() { ["$ref"] = $"#/definitions/{name}" };

    private JsonObject Define(Type type, Func<JsonObject> make)
    {
        if (_definitions.TryAdd(Key.Word(type.Name), null))
        {
            var outerMaySweep = _maySweep;
            _maySweep = true;
            _definitions[Key.Word(type.Name)] = make();
            _maySweep = outerMaySweep;
        }

        return Reference(Key.Word(type.Name));
    }

    // Once the kind is written, an editor offers that kind's keys alone.
    private JsonObject Family(Type family)
    {
        var key = Key.ForKindOf(family)!;
        var kinds = catalog.KindsOf(family).ToList();
        var words = kinds.Select(kind => new JsonObject
        {
            ["const"] = KindAttribute.Of(kind),
            ["description"] = XmlDocs.Of(kind) ?? $"From the plug-in {kind.Assembly.GetName().Name}.",
        });
        _definitions[$"{Key.Word(family.Name)}Kind"] = new JsonObject { ["anyOf"] = new JsonArray([.. words]) };
        JsonObject Word() => Reference($"{Key.Word(family.Name)}Kind");
        var cases = kinds.Select(kind => new JsonObject
        {
            ["if"] = new JsonObject
            {
                ["required"] = new JsonArray(key),
                ["properties"] = new JsonObject { [key] = new JsonObject { ["const"] = KindAttribute.Of(kind) } },
            },
            ["then"] = Record([kind]),
        });
        var keyed = new JsonObject
        {
            ["type"] = "object",
            ["required"] = new JsonArray(key),
            ["properties"] = new JsonObject { [key] = new JsonObject { ["anyOf"] = new JsonArray(Word(), Reference("sweep")) } },
            ["allOf"] = new JsonArray([.. cases]),
        };
        return new JsonObject { ["anyOf"] = new JsonArray(Word(), keyed) };
    }
}
