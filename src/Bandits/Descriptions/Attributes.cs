using System.Collections.Concurrent;
using System.Reflection;

namespace PsOrleans.Bandits;

/// <summary>Gives a model or a policy the name by which descriptions and results refer to it.</summary>
/// <param name="name">The name, such as <c>ar1</c> or <c>sw-ucb</c>.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class KindAttribute(string name) : Attribute
{
    private static readonly ConcurrentDictionary<Type, string> Names = [];

    /// <summary>The name.</summary>
    public string Name { get; } = name;

    internal static string Of(Type type) =>
        Names.GetOrAdd(type, static type => type.GetCustomAttribute<KindAttribute>()?.Name ?? type.Name);
}

/// <summary>
/// Lets a single value stand for a record with only that property set, as <c>ps</c> does for <c>{kind: ps}</c>.
/// </summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class ShorthandAttribute(string property) : Attribute
{
    public string Property { get; } = property;
}

/// <summary>Marks a count for which null means no end, so that a description may also say <c>infinity</c>.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class EndlessAttribute : Attribute;

/// <summary>Marks a key that only a served agent's description may have.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class ServingOnlyAttribute : Attribute;

/// <summary>
/// Marks a property that has no key of its own. It gets another property's value when that is written as an object of named
/// values.
/// </summary>
/// <param name="property">The other, which is a list of numbers or a dictionary of such lists.</param>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class NamedFormOfAttribute(string property) : Attribute
{
    public string Property { get; } = property;
}
