using System.Reflection;
using System.Text.Json.Nodes;

namespace PsOrleans.Bandits;

/// <summary>Writes JSON Schemas of what <see cref="DescriptionReader"/> reads, from the records themselves.</summary>
/// <param name="describe">Gives a property's documentation.</param>
internal class SchemaWriter(Func<MemberInfo, string?> describe)
{
    /// <summary>The schema of a value of any one of these types, which are all single values, all lists or all records.</summary>
    public virtual JsonObject Of(params IReadOnlyList<Type> types)
    {
        var type = Nullable.GetUnderlyingType(types[0]) ?? types[0];
        if (type.IsEnum)
            return Words(Enum.GetNames(type).Select(Key.Word));
        if (type == typeof(JsonObject))
            return new() { ["type"] = "object" };
        if (type == typeof(bool))
            return new() { ["type"] = "boolean" };
        if (type == typeof(double))
            return new() { ["type"] = "number", ["format"] = "double" };
        if (type == typeof(int) || type == typeof(long))
            return new() { ["type"] = "integer", ["format"] = type == typeof(int) ? "int32" : "int64" };
        if (type == typeof(DateTimeOffset))
            return new() { ["type"] = "string", ["format"] = "date-time" };
        if (type == typeof(string) || type == typeof(TimeSpan) || type == typeof(RewardTable))
            return new() { ["type"] = "string" };
        if (type.GenericTypeArguments is [_, var value])
            return new() { ["type"] = "object", ["additionalProperties"] = Of(value) };
        if (type.IsGenericType)
        {
            return new()
            {
                ["type"] = "array",
                ["items"] = Of([.. types.Select(list => list.GenericTypeArguments[0]).Distinct()]),
            };
        }

        var record = Record(types);
        if (type.GetCustomAttribute<ShorthandAttribute>() is not { } shorthand)
            return record;

        var shorthandType = ItemType(type.GetProperty(shorthand.Property)!.PropertyType);
        return OrShort(record, Key.ForKindOf(type) is null ? Of(shorthandType) : Kinds(types));
    }

    /// <summary>An object with the keys of all these records. It requires those that all of them require.</summary>
    public JsonObject Record(IReadOnlyList<Type> types)
    {
        JsonObject properties = [];
        JsonArray required = [];
        if (Key.ForKindOf(types[0]) is { } kindKey)
            properties[kindKey] = Kinds([.. types.Where(type => Key.ForKindOf(type) == kindKey)]);
        var allKeys = types.SelectMany(type => Key.Of(type).Values).Where(key => key.Name != Key.Swept);
        foreach (var keys in allKeys.GroupBy(key => key.Name))
        {
            if (OfKey([.. keys]) is not { } schema)
                continue;
            if (describe(keys.First().Property) is { } description)
                schema["description"] = description;
            properties[keys.Key] = schema;
            if (keys.Count(key => key.IsRequired) == types.Count)
            {
                required.Add(keys.Key);
                schema.Remove("nullable");
            }
        }

        JsonObject record = new() { ["type"] = "object", ["properties"] = properties, ["additionalProperties"] = false };
        if (required.Count > 0)
            record["required"] = required;
        return record;
    }

    /// <summary>A record, or the single value that stands for it. Generators of clients find the keys only at the top.</summary>
    protected static JsonObject OrShort(JsonObject record, JsonObject single)
    {
        record.Remove("type");
        record["anyOf"] = new JsonArray(new JsonObject { ["type"] = "object" }, single);
        return record;
    }

    protected static JsonObject Kinds(IEnumerable<Type> types) => Words(types.Select(KindAttribute.Of));

    /// <summary>The schema of a key that one or more records have, or null to leave it out.</summary>
    protected virtual JsonObject? OfKey(IReadOnlyList<Key> keys) =>
        Of([.. keys.Select(key => key.Property.PropertyType).Distinct()]);

    private static Type ItemType(Type type) => type.GenericTypeArguments.FirstOrDefault(type);

    private static JsonObject Words(IEnumerable<string> words) =>
        new() { ["type"] = "string", ["enum"] = new JsonArray([.. words.Select(word => (JsonNode)word)]) };
}
