using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.Loader;
using System.Security.Cryptography;

namespace PsOrleans.Bandits;

/// <summary>One build of an assembly that holds a user's models or policies.</summary>
/// <param name="Name">The assembly's name.</param>
/// <param name="Build">A hash that changes with its code, and with that of the libraries that it brings.</param>
internal sealed record Plugin(string Name, string Build)
{
    private const int BuildLength = 16;

    private static readonly Assembly Library = typeof(Plugin).Assembly;
    private static readonly ConcurrentDictionary<Assembly, Plugin> Known = new();

    public static bool IsFromPlugin(Type type) => type.Assembly != Library;

    /// <summary>Whether a plug-in uses the program's own copy of an assembly, whatever copy it brings.</summary>
    public static bool IsShared(AssemblyName name) =>
        name.Name == Library.GetName().Name || Library.GetReferencedAssemblies().Any(other => other.Name == name.Name);

    public static Plugin Of(Assembly assembly) => Known.GetOrAdd(assembly, Identify);

    /// <summary>The plug-ins that these types come from, by name.</summary>
    public static IReadOnlyList<Plugin> Of(IEnumerable<Type> types) =>
    [
        .. types.Where(IsFromPlugin).Select(type => Of(type.Assembly)).Distinct()
            .OrderBy(plugin => plugin.Name, StringComparer.Ordinal),
    ];

    /// <summary>The types of a model or a policy and of those within it, such as the model that it assumes.</summary>
    public static IEnumerable<Type> KindsIn(object? description) => description switch
    {
        Model or Policy => Key.Of(description.GetType()).Values
            .SelectMany(key => KindsIn(key.Property.GetValue(description)))
            .Prepend(description.GetType()),
        IEnumerable<Model> or IEnumerable<Policy> => ((IEnumerable<object>)description).SelectMany(KindsIn),
        _ => [],
    };

    // The compiler gives a module a new version id whenever its code changes.
    private static Plugin Identify(Assembly assembly)
    {
        HashSet<Assembly> parts = [];
        AddWithLibraries(assembly, parts);
        var ids = parts.Select(part => part.ManifestModule.ModuleVersionId).Order().SelectMany(id => id.ToByteArray());
        return new Plugin(assembly.GetName().Name!, Convert.ToHexStringLower(SHA256.HashData([.. ids]))[..BuildLength]);
    }

    private static void AddWithLibraries(Assembly assembly, HashSet<Assembly> parts)
    {
        if (!parts.Add(assembly))
            return;

        foreach (var name in assembly.GetReferencedAssemblies().Where(name => !IsShared(name)))
        {
            if (TryLoad(assembly, name) is { } library && !IsPartOfDotNet(library))
                AddWithLibraries(library, parts);
        }
    }

    // Silos may differ in their patch of .NET.
    private static bool IsPartOfDotNet(Assembly assembly) =>
        assembly.GetCustomAttribute<AssemblyProductAttribute>()?.Product is "Microsoft® .NET" or "Microsoft ASP.NET Core";

    // A reference that is never used at run time need not be there.
    private static Assembly? TryLoad(Assembly user, AssemblyName name)
    {
        try
        {
            return AssemblyLoadContext.GetLoadContext(user)!.LoadFromAssemblyName(name);
        }
        catch (IOException)
        {
            return null;
        }
    }
}
