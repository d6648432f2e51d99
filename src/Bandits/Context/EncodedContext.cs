using System.Runtime.InteropServices;

namespace PsOrleans.Bandits;

/// <summary>
/// Reads the numbers that a <see cref="ContextWriter"/> wrote: a context's values, and then some arms, each with its name and
/// features. A decision's has the arms on offer, and a reward's has the played arm. Servers store this layout.
/// </summary>
/// <remarks>
/// It is a list of <see cref="FieldValue"/>. The context and each arm start with a header, whose field is the arm's index, or −1
/// for the context, and whose value counts the items that follow. No numbers at all stand for no values and no arms.
/// </remarks>
internal readonly ref struct EncodedContext(ReadOnlySpan<double> numbers)
{
    public const int ContextIndex = -1;

    private readonly ReadOnlySpan<FieldValue> _items = MemoryMarshal.Cast<double, FieldValue>(numbers);

    public ReadOnlySpan<FieldValue> Values => _items.IsEmpty ? [] : _items.Slice(1, (int)_items[0].Value);

    public ArmEnumerator Arms => new(_items.IsEmpty ? [] : _items[(1 + Values.Length)..]);

    /// <summary>An arm's name and features, or nothing if it is not there.</summary>
    public ReadOnlySpan<FieldValue> ValuesOfArm(int index)
    {
        foreach (var arm in Arms)
        {
            if (arm.Index == index)
                return arm.Values;
        }

        return [];
    }

    public ref struct ArmEnumerator(ReadOnlySpan<FieldValue> items)
    {
        private ReadOnlySpan<FieldValue> _rest = items;

        public EncodedArm Current { get; private set; }

        public readonly ArmEnumerator GetEnumerator() => this;

        public bool MoveNext()
        {
            if (_rest.IsEmpty)
                return false;
            var count = (int)_rest[0].Value;
            Current = new EncodedArm((int)_rest[0].Field, _rest.Slice(1, count));
            _rest = _rest[(1 + count)..];
            return true;
        }
    }
}

/// <param name="index">The arm's index in the belief.</param>
/// <param name="values">Its name, and then its features.</param>
internal readonly ref struct EncodedArm(int index, ReadOnlySpan<FieldValue> values)
{
    public int Index { get; } = index;

    public ReadOnlySpan<FieldValue> Values { get; } = values;
}
