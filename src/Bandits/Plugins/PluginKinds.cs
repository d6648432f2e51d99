using System.Reflection;

namespace PsOrleans.Bandits;

/// <summary>Finds the models and policies of a plug-in.</summary>
internal static class PluginKinds
{
    private static readonly Type[] SingleValues =
        [typeof(double), typeof(int), typeof(long), typeof(bool), typeof(string), typeof(TimeSpan)];

    /// <summary>This catalog and the assembly's types that carry a <see cref="KindAttribute"/>.</summary>
    /// <exception cref="BadInputException">There are none, or one cannot be named or described in a file.</exception>
    public static Catalog WithKindsOf(this Catalog catalog, Assembly assembly, Field at)
    {
        var kinds = assembly.GetTypes().Where(type => type.IsDefined(typeof(KindAttribute), inherit: false)).ToList();
        at.Require(kinds.Count > 0, """it has no model or policy. Give each a name, as in [Kind("my-policy")].""");
        return catalog.WithKinds(kinds, at);
    }

    /// <exception cref="BadInputException">One cannot be named or described in a file.</exception>
    public static Catalog WithKinds(this Catalog catalog, IEnumerable<Type> kinds, Field at)
    {
        foreach (var kind in kinds)
        {
            var word = KindAttribute.Of(kind);
            var family = kind.IsAssignableTo(typeof(Model)) ? typeof(Model) : typeof(Policy);
            at.Require(kind.IsAssignableTo(family), $"{kind.Name} has a [Kind], but derives from neither Model nor Policy.");
            at.Require(!string.IsNullOrWhiteSpace(word), $"the [Kind] of {kind.Name} is empty. Give it a name.");
            at.Require(
                catalog.KindsOf(family).All(other => Spelling.Fold(KindAttribute.Of(other)) != Spelling.Fold(word)),
                $"the kind '{word}' of {kind.Name} is taken. Give it another name, and load only one build of a plug-in.");
            CheckRecord(kind, at, seen: []);
            catalog = catalog.With([kind]);
        }

        return catalog;
    }

    // A value that is not written out would neither reach a silo nor count in a run's hash.
    private static void CheckRecord(Type record, Field at, HashSet<Type> seen)
    {
        if (!seen.Add(record))
            return;
        at.Require(
            !record.IsAbstract && !record.IsGenericType && record.GetConstructor(Type.EmptyTypes) is not null,
            $"{record.Name} cannot be made from a description. Give it a public constructor with no parameters, "
            + "and properties with 'init'.");
        foreach (var property in Key.Of(record).Values.Select(key => key.Property))
        {
            if (Plugin.IsFromPlugin(property.DeclaringType!))
                CheckValue(property.PropertyType, $"{record.Name}.{property.Name}", at, seen);
        }
    }

    private static void CheckValue(Type type, string property, Field at, HashSet<Type> seen)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type.IsEnum || SingleValues.Contains(type) || type == typeof(Model) || type == typeof(Policy))
            return;

        if (type.IsGenericType && type.GetGenericTypeDefinition() == typeof(IReadOnlyList<>))
        {
            CheckValue(type.GenericTypeArguments[0], property, at, seen);
            return;
        }

        var isRecord = type.GetMethod("<Clone>$") is not null;
        at.Require(
            isRecord && !type.IsGenericType,
            $"a description cannot hold the {type.Name} of {property}. Use double, int, long, bool, string, an enum, "
            + "or a record or IReadOnlyList of these.");
        CheckRecord(type, at, seen);
    }
}
