using System.Numerics;
namespace PsOrleans.Bandits;

/// <summary>
/// A SIMD register of any width. The operators treat it as doubles, and the bitwise ones as 64-bit words; the generic
/// methods name the element type. Every operation is exactly rounded, so all widths and machines give the same bits.
/// </summary>
/// <remarks>.NET keeps <see cref="Vector{T}"/> at 256 bits on AVX-512 machines, hence a second implementation.</remarks>
internal interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>How many doubles a register holds.</summary>
    static abstract int Count { get; }

    /// <summary>How many trials run side by side: an even count of registers' worth.</summary>
    static abstract int Block { get; }

    static abstract T operator +(T left, T right);

    static abstract T operator -(T left, T right);

    static abstract T operator *(T left, T right);

    static abstract T operator /(T left, T right);

    static abstract T operator &(T left, T right);

    static abstract T operator |(T left, T right);

    static abstract T operator ^(T left, T right);

    /// <summary>The same value in every element.</summary>
    static abstract T Of<TElement>(TElement value);

    static abstract T Add<TElement>(T left, T right);

    static abstract T Multiply<TElement>(T left, T right);

    static abstract T Divide<TElement>(T left, T right);

    static abstract T Sqrt<TElement>(T value);

    /// <summary>left × right + addend in doubles, rounded once.</summary>
    static abstract T Fma(T left, T right, T addend);

    /// <summary>left × right + addend in singles, rounded once.</summary>
    static abstract T FmaSingle(T left, T right, T addend);

    /// <summary>The larger double. Neither may be NaN.</summary>
    static abstract T Max(T left, T right);

    /// <summary>The smaller double. Neither may be NaN.</summary>
    static abstract T Min(T left, T right);

    /// <summary>All ones where the doubles are equal.</summary>
    static abstract T Equal(T left, T right);

    /// <summary>All ones where the left double is less.</summary>
    static abstract T Less(T left, T right);

    /// <summary>Each double of a mask is all ones or all zeros.</summary>
    static abstract T Select(T mask, T whereSet, T whereClear);

    static abstract bool Any(T mask);

    /// <summary>A bit for each double of a mask, the first lowest.</summary>
    static abstract uint Bits(T mask);

    static abstract T ShiftLeft<TElement>(T value, int bits);

    static abstract T ShiftRight<TElement>(T value, int bits);

    /// <summary>The low halves of the words of <paramref name="lower"/>, then those of <paramref name="upper"/>.</summary>
    static abstract T LowHalves(T lower, T upper);

    /// <summary>Their high halves, in the same order.</summary>
    static abstract T HighHalves(T lower, T upper);

    static abstract T Int32ToSingle(T value);

    /// <summary>The first half of the singles, as doubles.</summary>
    static abstract T WidenLower(T singles);

    /// <summary>The second half of the singles, as doubles.</summary>
    static abstract T WidenUpper(T singles);
}
