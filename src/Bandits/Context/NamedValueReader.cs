using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace PsOrleans.Bandits;

/// <summary>
/// Flattens a context, or an arm's features, into values. Text and booleans are categories, a list of text is several, a list of
/// numbers is a vector, and an object prefixes its keys. Null, and any key that starts with an underscore, is left out.
/// </summary>
/// <param name="values">Gets the values.</param>
/// <param name="at">Where the object stands, for errors.</param>
/// <param name="names">If given, it gets each value's name too.</param>
internal readonly struct NamedValueReader(List<FieldValue> values, Field at, List<ValueName>? names = null)
{
    private readonly int _first = values.Count;

    /// <exception cref="BadInputException">A value is past a limit, or is a number that is not finite.</exception>
    public void Read(JsonObject json) => ReadObject(json, prefix: null, depth: 1);

    private void ReadObject(JsonObject json, string? prefix, int depth)
    {
        foreach (var (key, node) in json)
        {
            if (!key.StartsWith('_'))
                Read(node, prefix is null ? key : $"{prefix}.{key}", depth);
        }
    }

    private void Read(JsonNode? node, string field, int depth)
    {
        if (node is JsonObject or JsonArray && depth >= ContextLimits.Nesting)
            throw FieldOf(field).Error($"the nesting is deeper than the limit of {ContextLimits.Nesting}. Flatten it.");

        switch (node)
        {
            case JsonObject json:
                ReadObject(json, field, depth + 1);
                break;
            case JsonArray list:
                ReadList(list, field, depth + 1);
                break;
            case JsonValue value when AsNumber(value) is { } number:
                AddNumber(field, number);
                break;
            case JsonValue value:
                AddCategory(field, AsCategory(value));
                break;
        }
    }

    private void ReadList(JsonArray list, string field, int depth)
    {
        HashSet<string> seen = [];
        for (var i = 0; i < list.Count; i++)
        {
            if (list[i] is not JsonValue value || AsNumber(value) is not null)
                Read(list[i], string.Create(CultureInfo.InvariantCulture, $"{field}[{i}]"), depth);
            else if (AsCategory(value) is var category && seen.Add(category))
                AddCategory(field, category);
        }
    }

    private void AddNumber(string field, double number)
    {
        if (!double.IsFinite(number))
            throw FieldOf(field).Error("this number is not finite. Leave it out, or send null.");
        Add(FieldValue.OfNumber(field, number), new ValueName(field, Category: null));
    }

    private void AddCategory(string field, string category) =>
        Add(FieldValue.OfCategory(field, category), new ValueName(field, category));

    private void Add(FieldValue value, ValueName name)
    {
        if (values.Count - _first >= ContextLimits.Values)
        {
            throw FieldOf(name.Field).Error(FormattableString.Invariant(
                $"this passes the limit of {ContextLimits.Values:N0} values, in which each item of a list counts. Send fewer."));
        }

        values.Add(value);
        names?.Add(name);
    }

    private Field FieldOf(string field) => at[Spelling.Shorten(field)];

    // A value that a program made keeps its own type, and one that is not finite cannot be written as JSON.
    private static double? AsNumber(JsonValue value)
    {
        if (value.TryGetValue(out double number))
            return number;
        if (value.GetValueKind() != JsonValueKind.Number)
            return null;
        if (value.TryGetValue(out float single))
            return single;
        return double.Parse(value.ToJsonString(), CultureInfo.InvariantCulture);
    }

    private static string AsCategory(JsonValue value) =>
        value.TryGetValue(out string? text) ? text : value.ToJsonString().Trim('"');
}

/// <summary>What a <see cref="FieldValue"/> stands for.</summary>
/// <param name="Field">The field's name, such as <c>place.country</c>.</param>
/// <param name="Category">The category, or null for a number.</param>
internal readonly record struct ValueName(string Field, string? Category);
