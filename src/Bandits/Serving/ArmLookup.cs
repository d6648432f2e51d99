namespace PsOrleans.Bandits;

/// <summary>A served agent's arms by name. An arm's index is its position in the agent's current list.</summary>
internal sealed class ArmLookup(string[] names)
{
    private readonly Dictionary<string, int> _indexes = names.Index().ToDictionary(arm => arm.Item, arm => arm.Index);

    public string[] Names => names;

    public int Count => names.Length;

    public int[] AllIndexes { get; } = [.. Enumerable.Range(0, names.Length)];

    public bool Contains(string name) => _indexes.ContainsKey(name);

    /// <exception cref="BadInputException">There is no such arm.</exception>
    public int IndexOf(string? name, Field at = default)
    {
        name ??= "";
        if (_indexes.TryGetValue(name, out var index))
            return index;

        throw at.Error($"the agent has no arm '{Spelling.Shorten(name)}'. {Spelling.Suggest(name, names)}");
    }

    /// <summary>The indexes of some arms, each once and in ascending order. Null stands for all arms.</summary>
    public int[] IndexesOf(IReadOnlyList<string>? arms, Field at = default) =>
        arms is null ? AllIndexes : [.. arms.Select((arm, index) => IndexOf(arm, at[index])).Distinct().Order()];
}
