using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace PsOrleans.Bandits;

/// <summary>
/// Writes an <see cref="EncodedContext"/>: call <see cref="Start()"/> and add the context's values, and then for each arm call
/// <see cref="StartArm(int, string)"/> and add its features. One writer serves many contexts in turn.
/// </summary>
internal sealed class ContextWriter
{
    private readonly List<FieldValue> _items = [];
    private int _header;

    /// <summary>It holds until the writer is next used.</summary>
    public ReadOnlySpan<double> Written => MemoryMarshal.Cast<FieldValue, double>(CollectionsMarshal.AsSpan(_items));

    public void Start()
    {
        _items.Clear();
        StartSection(EncodedContext.ContextIndex);
    }

    /// <summary>Starts with a context's values, and a place in a ranking from 1.</summary>
    public void Start(ReadOnlySpan<FieldValue> values, int slot = 1)
    {
        Start();
        Add(values);
        if (slot > 1)
            Add(FieldValue.OfSlot(slot));
    }

    /// <summary>Writes all that is needed to learn from a reward: the context's values, the slot and the played arm.</summary>
    public ReadOnlySpan<double> WritePlay(ReadOnlySpan<FieldValue> context, ReadOnlySpan<FieldValue> arm, int slot = 1)
    {
        Start(context, slot);
        StartArm(index: 0, arm);
        return Written;
    }

    public void StartArm(int index, string name) => StartArm(index, [FieldValue.OfArm(name)]);

    /// <param name="index">The arm's index.</param>
    /// <param name="values">Its name, and any features.</param>
    public void StartArm(int index, ReadOnlySpan<FieldValue> values)
    {
        StartSection(index);
        Add(values);
    }

    public void Add(params ReadOnlySpan<FieldValue> values)
    {
        _items.AddRange(values);
        CountSection();
    }

    /// <exception cref="BadInputException">A value is past a limit, or is a number that is not finite.</exception>
    public void Add(JsonObject? values, Field at)
    {
        if (values is null)
            return;
        new NamedValueReader(_items, at).Read(values);
        CountSection();
    }

    /// <summary>Refuses a context that has too many pairs with its arms.</summary>
    /// <param name="contextAt">The context's field.</param>
    /// <param name="featuresAt">The field of an arm's features, by the arm's index.</param>
    public void CheckPairs(Field contextAt, Func<int, Field> featuresAt)
    {
        const string Pairs = "pairs of a context's value and an arm's feature";
        var written = new EncodedContext(Written);
        var contextValues = 1L + written.Values.Length;
        var total = 0L;
        foreach (var arm in written.Arms)
        {
            var pairs = contextValues * arm.Values.Length;
            if (pairs > ContextLimits.PairsPerArm)
                featuresAt(arm.Index).RequireAtMost(pairs, ContextLimits.PairsPerArm, Pairs);
            total += pairs;
        }

        if (total > ContextLimits.PairsPerDecision)
            contextAt.RequireAtMost(total, ContextLimits.PairsPerDecision, $"{Pairs}, over all arms on offer");
    }

    private void StartSection(int index)
    {
        _header = _items.Count;
        _items.Add(new FieldValue(index, 0));
    }

    private void CountSection() => _items[_header] = _items[_header] with { Value = _items.Count - _header - 1 };
}
