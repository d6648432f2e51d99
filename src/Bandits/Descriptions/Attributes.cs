using System.Reflection;

namespace PsOrleans.Bandits;

/// <summary>Gives a model or a policy the word that stands for it in descriptions and results.</summary>
/// <param name="name">The word, such as <c>ar1</c> or <c>sw-ucb</c>.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class KindAttribute(string name) : Attribute
{
    /// <summary>The word.</summary>
    public string Name { get; } = name;

    internal static string Of(Type type) => type.GetCustomAttribute<KindAttribute>()?.Name ?? type.Name;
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

/// <summary>Marks a property that is no key of its own, but takes another's value where that is written with names.</summary>
/// <param name="property">The other, which is a list of numbers or a dictionary of such lists.</param>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class NamedFormOfAttribute(string property) : Attribute
{
    public string Property { get; } = property;
}
