using System.Reflection;
using System.Text.Json.Nodes;

namespace PsOrleans.Bandits;

/// <summary>
/// Turns a JSON tree into description records. It checks keys and types; the records check their own values.
/// It exists beside System.Text.Json for its messages, which name the field, the cause and the fix.
/// </summary>
internal sealed class DescriptionReader(Catalog catalog, Func<string, TableModel, RewardTable?>? openTable)
{
    /// <summary>Nodes to read in place of others, which is how a sweep takes each of its values in turn.</summary>
    public Dictionary<JsonNode, JsonNode?> Substitutes { get; } = [];

    /// <summary>Whether the text is plain JSON data: it holds no sweeps, and null stands for a key that is left out.</summary>
    public bool IsPlainData { get; init; }

    /// <summary>Keys that the caller has already taken from the outermost record, to suggest beside that record's own.</summary>
    public IReadOnlyList<string> OuterKeys { get; init; } = [];

    public T Read<T>(JsonNode? node, Field at) => (T)Read(node, typeof(T), at);

    public object Read(JsonNode? node, Type type, Field at)
    {
        node = Substitute(node) ?? throw at.Error("the value is missing. Give one.");
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (!IsPlainData && Sweep.IsMarker(node))
            throw at.Error("a sweep is not allowed here. Put it on a field inside an environment or a policy.");

        if (IsScalar(type))
            return ReadScalar(node, type, at);

        if (type == typeof(JsonObject))
            return AsObject(node, at).DeepClone();
        if (type == typeof(IReadOnlyDictionary<string, JsonNode?>))
            return AsObject(node, at).ToDictionary(entry => entry.Key, entry => entry.Value?.DeepClone());
        if (type == typeof(IReadOnlyDictionary<string, IReadOnlyList<double>>))
        {
            return AsObject(node, at)
                .ToDictionary(
                    entry => entry.Key, entry => Read<IReadOnlyList<double>>(entry.Value, at[Spelling.Shorten(entry.Key)]));
        }

        if (type.IsGenericType && type.GetGenericTypeDefinition() == typeof(IReadOnlyList<>))
            return ReadList(node, type.GenericTypeArguments[0], at);
        return ReadRecord(node, type, at);
    }

    private static bool IsScalar(Type type) =>
        type.IsPrimitive || type.IsEnum || type == typeof(string) || type == typeof(TimeSpan) || type == typeof(DateTimeOffset);

    private object ReadScalar(JsonNode node, Type type, Field at)
    {
        if (node is JsonValue value)
            return Scalar.Read(value, type, at);
        var sweepHint = IsPlainData ? "" : ", or { sweep: [a, b] } to try several";
        throw at.Error($"this is {Shape(node)}. Give a single value{sweepHint}.");
    }

    private RewardTable ReadTable(JsonNode? node, TableModel keys, Field at)
    {
        var file = Read<string>(node, at);
        at.Require(
            openTable is not null,
            $"nothing was given to open '{Spelling.Shorten(file)}' with. "
            + "Read the experiment with Files, of PsOrleans.Data, or pass Experiment.Parse an openTable.");
        return openTable(file, keys)
            ?? throw at.Error($"there is no file '{Spelling.Shorten(file)}'. Give its path from the experiment's folder.");
    }

    // A single item stands for a list of one.
    private Array ReadList(JsonNode node, Type itemType, Field at)
    {
        var items = Array.CreateInstance(itemType, (node as JsonArray)?.Count ?? 1);
        for (var i = 0; i < items.Length; i++)
            items.SetValue(node is JsonArray list ? Read(list[i], itemType, at[i]) : Read(node, itemType, at), i);
        return items;
    }

    private object ReadRecord(JsonNode node, Type type, Field at)
    {
        var kindKey = Key.ForKindOf(type);
        var entries = EntriesOf(node, type, at);
        var given = new HashSet<string>();
        foreach (var (name, _) in entries)
        {
            if (!given.Add(Spelling.Fold(name)))
                throw at[name].Error("this key is given twice. Keep one.");
        }

        if (kindKey is not null)
            type = ReadKind(entries, type, kindKey, at);
        var keys = Key.Of(type);
        var record = Activator.CreateInstance(type)!;

        // A table's file is opened last, since the other keys say how to read it.
        Key? KeyOf(string name) => keys.GetValueOrDefault(Spelling.Fold(name));
        foreach (var (name, value) in entries.OrderBy(entry => KeyOf(entry.Name) is { IsTable: true }))
        {
            if (Spelling.Fold(name) == kindKey)
                continue;

            var key = KeyOf(name) ?? throw UnknownKey(name, value, KnownKeys(keys.Values, at), at);
            ReadProperty(record, key, Substitute(value), at[key.Name]);
        }

        RequireKeys(keys, given, at);
        return record;
    }

    private List<(string Name, JsonNode? Value)> EntriesOf(JsonNode node, Type type, Field at)
    {
        if (node is JsonValue && type.GetCustomAttribute<ShorthandAttribute>() is { } shorthand)
            return [(Key.ForKindOf(type) ?? Key.Word(shorthand.Property), node)];

        var entries = AsObject(node, at).Where(entry => entry.Value is not null || !IsPlainData);
        return [.. entries.Select(entry => (entry.Key, entry.Value))];
    }

    private void ReadProperty(object record, Key key, JsonNode? value, Field at)
    {
        var isLeftOut = value is null && !key.IsRequired && key.Property.GetValue(record) is null;
        var isEndless = Scalar.IsInfinity(value) && key.Property.IsDefined(typeof(EndlessAttribute));
        if (isLeftOut || isEndless)
            return;

        var property = key.NamedForm is { } named && HasNames(value, key.Property.PropertyType) ? named : key.Property;
        var read = key.IsTable
            ? ReadTable(value, record as TableModel ?? new TableModel { Table = null! }, at)
            : Read(value, property.PropertyType, at);
        property.SetValue(record, read);
    }

    private string[] KnownKeys(IEnumerable<Key> keys, Field at)
    {
        var own = keys.Where(key => key.Name != Key.Swept)
            .Where(key => IsPlainData || !key.Property.IsDefined(typeof(ServingOnlyAttribute)))
            .Select(key => key.Name);
        var isOutermost = at.ToString() == "";
        return [.. own, .. isOutermost ? OuterKeys : []];
    }

    // Whether an object stands where a list of numbers would.
    private static bool HasNames(JsonNode? value, Type type) =>
        value is JsonObject keys && (type == typeof(IReadOnlyList<double>) || keys.Any(entry => entry.Value is JsonObject));

    private static void RequireKeys(Dictionary<string, Key> keys, HashSet<string> given, Field at)
    {
        var missing = keys.Where(key => key.Value.IsRequired && !given.Contains(key.Key))
            .Select(key => $"'{key.Value.Name}'")
            .ToList();
        if (missing.Count == 0)
            return;
        var advice = missing.Count == 1 ? "is missing. Add it." : "are missing. Add them.";
        throw at.Error($"{string.Join(" and ", missing)} {advice}");
    }

    private Type ReadKind(List<(string Name, JsonNode? Value)> entries, Type family, string kindKey, Field at)
    {
        var types = catalog.KindsOf(family).ToArray();
        var kinds = Array.ConvertAll(types, KindAttribute.Of);
        var (name, value) = entries.Find(entry => Spelling.Fold(entry.Name) == kindKey);
        if (name is not null)
            return types[Scalar.Word(Read<string>(value, at[kindKey]), kinds, at[kindKey])];

        var stray = entries.Find(entry => !types.Any(type => Key.Of(type).ContainsKey(Spelling.Fold(entry.Name)))).Name;
        var aside = stray is null ? "" : $", and '{Spelling.Shorten(stray)}' is not a known key";
        throw at.Error($"'{kindKey}' is missing{aside}. Add '{kindKey}' with one of: {string.Join(", ", kinds)}.");
    }

    // In { gamma: 0,9 } the comma ends the value, and the 9 becomes a key with no value.
    private static BadInputException UnknownKey(string name, JsonNode? value, string[] known, Field at) =>
        value is null && name.Length > 0 && name.All(char.IsAsciiDigit)
            ? at.Error(
                $"a comma splits a number before '{Spelling.Shorten(name)}'. Use a point for decimals, and no thousands marks.")
            : at[Spelling.Shorten(name)].Error($"this key is unknown. {Spelling.Suggest(name, known)}");

    private JsonNode? Substitute(JsonNode? node) =>
        node is not null && Substitutes.TryGetValue(node, out var other) ? other : node;

    private static JsonObject AsObject(JsonNode node, Field at) =>
        node as JsonObject ?? throw at.Error($"this is {Shape(node)}. Give keys with values, as in {{ key: value }}.");

    private static string Shape(JsonNode node) => node switch
    {
        JsonArray => "a list",
        JsonValue value => $"the single value '{Spelling.Shorten(Scalar.Text(value))}'",
        _ => "a set of keys",
    };
}
