namespace PsOrleans.Bandits;

/// <summary>
/// One value of a context or of an arm's features: a category or a number, under a field. Names and categories are kept as
/// hashes of 52 bits, which a double holds exactly. Servers store these, so the hash never changes.
/// </summary>
/// <param name="Field">The hash of the field's name. It is negated for a number, so a field may hold both kinds.</param>
/// <param name="Value">The number, or the hash of the category.</param>
internal readonly record struct FieldValue(double Field, double Value)
{
    /// <summary>The field that holds an arm's name.</summary>
    public const string ArmFieldName = "(arm)";

    /// <summary>The field that holds a decision's place in a ranking. The top slot has no value in it.</summary>
    public const string SlotFieldName = "(slot)";

    private const int HashBits = 52;
    private const ulong FnvOffsetBasis = 0xcbf29ce484222325;
    private const ulong FnvPrime = 0x100000001b3;
    public static double ArmField { get; } = Hash(ArmFieldName);

    public static double SlotField { get; } = Hash(SlotFieldName);

    public bool IsNumber => Field < 0;

    public static FieldValue OfCategory(string field, ReadOnlySpan<char> category) => new(Hash(field), Hash(category));

    public static FieldValue OfNumber(string field, double number) => new(-Hash(field), number);

    public static FieldValue OfArm(string name) => new(ArmField, Hash(name));

    /// <param name="slot">From 2.</param>
    public static FieldValue OfSlot(int slot) => new(SlotField, slot);

    /// <summary>FNV-1a over UTF-16 code units, then SplitMix64's finaliser. It is never 0.</summary>
    public static double Hash(ReadOnlySpan<char> text)
    {
        var hash = FnvOffsetBasis;
        foreach (var unit in text)
            hash = (hash ^ unit) * FnvPrime;
        return 1 + (long)(SplitMix.Mix(hash) >> (64 - HashBits));
    }
}
