using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace PsOrleans.Bandits;

/// <summary>A key of a description, which is a settable property of its record.</summary>
internal sealed record Key(string Name, PropertyInfo Property)
{
    /// <summary>The key of <see cref="Model.Swept"/>, which sweeps fill in and users do not write.</summary>
    public const string Swept = "swept";

    private static readonly ConcurrentDictionary<Type, Dictionary<string, Key>> Known = new();

    public bool IsRequired { get; } = Property.IsDefined(typeof(RequiredMemberAttribute));

    public bool IsTable => Property.PropertyType == typeof(RewardTable);

    /// <summary>The property that takes its value where that is written with names, if there is one.</summary>
    public PropertyInfo? NamedForm { get; } = Array.Find(
        Property.DeclaringType!.GetProperties(),
        other => other.GetCustomAttribute<NamedFormOfAttribute>()?.Property == Property.Name);

    /// <summary>A record's keys, by their folded spelling.</summary>
    public static Dictionary<string, Key> Of(Type record) =>
        Known.GetOrAdd(record, type =>
            type.GetProperties()
                .Where(property => property.SetMethod is { IsPublic: true } && !property.IsDefined(typeof(NamedFormOfAttribute)))
                .DistinctBy(property => property.Name) // A record's own property comes before one of its base that it hides.
                .Select(property => new Key(
                    property.GetCustomAttribute<JsonPropertyNameAttribute>()?.Name ?? Word(property.Name),
                    property))
                .ToDictionary(key => Spelling.Fold(key.Name)));

    /// <summary>The key that says which kind a model or policy is, or null for any other type.</summary>
    public static string? ForKindOf(Type type) =>
        type.IsAssignableTo(typeof(Model)) ? "model" : type.IsAssignableTo(typeof(Policy)) ? "kind" : null;

    /// <summary>How a C# name is spelt in a description.</summary>
    public static string Word(string name) => JsonNamingPolicy.CamelCase.ConvertName(name);
}
