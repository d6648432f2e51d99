using System.Collections.Concurrent;
using System.Reflection;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace PsOrleans.Silo;

/// <summary>
/// Reads types' and properties' summaries from the documentation files beside the assemblies, so that schemas say what the code
/// does.
/// </summary>
internal static partial class XmlDocs
{
    private static readonly ConcurrentDictionary<Assembly, Dictionary<string, string>> Summaries = new();

    public static string? Of(MemberInfo member) => Summaries.GetOrAdd(member.Module.Assembly, Read)
        .GetValueOrDefault(member is Type type ? $"T:{type.FullName}" : $"P:{member.DeclaringType!.FullName}.{member.Name}");

    private static Dictionary<string, string> Read(Assembly assembly)
    {
        var path = Path.Join(AppContext.BaseDirectory, $"{assembly.GetName().Name}.xml");
        var members = File.Exists(path) ? XDocument.Load(path).Descendants("member") : [];
        return members.Where(member => member.Element("summary") is not null).ToDictionary(
            member => member.Attribute("name")!.Value,
            member => Spaces().Replace(string.Concat(member.Element("summary")!.Nodes().Select(Text)), " ").Trim());
    }

    private static string Text(XNode node) => node switch
    {
        XElement { FirstAttribute: { Name.LocalName: "cref", Value: var name } } =>
            Bandits.Key.Word(name.Split('(')[0].Split('.')[^1]),
        XElement element => element.Value,
        XText text => text.Value,
        _ => "",
    };

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
