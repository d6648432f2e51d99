using System.Text.Json.Nodes;

namespace PsOrleans.Bandits;

/// <summary>How sweeps made a policy from an entry of an experiment.</summary>
/// <param name="Name">The entry's name, before the labels were added.</param>
/// <param name="Values">What each sweep gave it.</param>
internal sealed record PolicySweep(string Name, IReadOnlyList<SweptValue> Values)
{
    public JsonNode? this[string path] => Values.FirstOrDefault(value => value.Path == path)?.Value;

    /// <summary>The name that it shares with the policies that differ from it only in one field.</summary>
    public string NameWithout(string path) =>
        string.Join(' ', Values.Where(value => value.Path != path).Select(value => value.Label).Prepend(Name));
}

/// <param name="Path">The field, such as <c>arms[1].gamma</c>.</param>
/// <param name="Label">What it adds to a name, such as <c>gamma=0.9</c>.</param>
/// <param name="Value">The value.</param>
internal sealed record SweptValue(string Path, string Label, JsonNode? Value);
