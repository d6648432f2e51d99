using System.Numerics;
using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>Lanes as wide as <see cref="Vector{T}"/>: 128 or 256 bits.</summary>
internal readonly struct NativeLanes(Vector<double> value) : ILanes<NativeLanes>
{
    private readonly Vector<double> _value = value;

    public static int Count => Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes operator +(NativeLanes left, NativeLanes right) => new(left._value + right._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes operator -(NativeLanes left, NativeLanes right) => new(left._value - right._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes operator *(NativeLanes left, NativeLanes right) => new(left._value * right._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes operator /(NativeLanes left, NativeLanes right) => new(left._value / right._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes operator &(NativeLanes left, NativeLanes right) => new(left._value & right._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes operator |(NativeLanes left, NativeLanes right) => new(left._value | right._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes operator ^(NativeLanes left, NativeLanes right) => new(left._value ^ right._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes Of<TElement>(TElement value) => From(Vector.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes Add<TElement>(NativeLanes left, NativeLanes right) =>
        From(left.As<TElement>() + right.As<TElement>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes Multiply<TElement>(NativeLanes left, NativeLanes right) =>
        From(left.As<TElement>() * right.As<TElement>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes Divide<TElement>(NativeLanes left, NativeLanes right) =>
        From(left.As<TElement>() / right.As<TElement>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes Sqrt<TElement>(NativeLanes value) => From(Vector.SquareRoot(value.As<TElement>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes Fma(NativeLanes left, NativeLanes right, NativeLanes addend) =>
        new(Vector.FusedMultiplyAdd(left._value, right._value, addend._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes FmaSingle(NativeLanes left, NativeLanes right, NativeLanes addend) =>
        From(Vector.FusedMultiplyAdd(left.As<float>(), right.As<float>(), addend.As<float>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes Max(NativeLanes left, NativeLanes right) => new(Vector.MaxNative(left._value, right._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes Equal(NativeLanes left, NativeLanes right) => new(Vector.Equals<double>(left._value, right._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes Less(NativeLanes left, NativeLanes right) =>
        new(Vector.LessThan<double>(left._value, right._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes Select(NativeLanes mask, NativeLanes whereSet, NativeLanes whereClear) =>
        new(Vector.ConditionalSelect<double>(mask._value, whereSet._value, whereClear._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Any(NativeLanes mask) => mask.As<ulong>() != Vector<ulong>.Zero;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes ShiftLeft<TElement>(NativeLanes value, int bits) => From(value.As<TElement>() << bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes ShiftRight<TElement>(NativeLanes value, int bits) => From(value.As<TElement>() >>> bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes Narrow(NativeLanes lower, NativeLanes upper) =>
        From(Vector.Narrow(lower.As<ulong>(), upper.As<ulong>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes Int32ToSingle(NativeLanes value) => From(Vector.ConvertToSingle(value.As<int>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes WidenLower(NativeLanes singles) => new(Vector.WidenLower(singles.As<float>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes WidenUpper(NativeLanes singles) => new(Vector.WidenUpper(singles.As<float>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static NativeLanes From<TElement>(Vector<TElement> value) => new(value.As<TElement, double>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<TElement> As<TElement>() => _value.As<double, TElement>();
}
