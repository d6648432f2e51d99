using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>
/// One input of a score. Every pair of a context's term and an arm's has a weight, and every pair of their fields a group.
/// Servers store entries by these keys, so they never change.
/// </summary>
/// <param name="Field">The key of its field. A number's z-score and its bins count as two fields.</param>
/// <param name="Key">The key of its field and its category or bin.</param>
/// <param name="Value">What multiplies the weight.</param>
internal readonly record struct Term(ulong Field, ulong Key, float Value)
{
    /// <summary>The term that every context and every arm has.</summary>
    public static Term Constant => new(0, 0, 1);

    /// <summary>A well-mixed key for an ordered pair of keys.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Combine(ulong first, ulong second) => SplitMix.Mix(((first + 1) * SplitMix.Increment) + second);

    /// <summary>The key of a context's key and an arm's. Both are well mixed already, so it can be cheap.</summary>
    public static ulong Pair(ulong context, ulong arm) => (context * SplitMix.Increment) + arm;

    /// <summary>The field of a category, or of a number's z-score.</summary>
    public static ulong FieldOf(FieldValue value) => Combine(0, BitConverter.DoubleToUInt64Bits(value.Field));

    public static ulong BinFieldOf(FieldValue number) => Combine(FieldOf(number), 0);

    /// <summary>Whether the group of two fields holds arms' main effects, which do not depend on the context.</summary>
    public static bool IsOfArmAlone(ulong contextField, ulong armField) =>
        contextField == Constant.Field && armField != Constant.Field;
}
