using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PsOrleans.Bandits;

/// <summary>Lanes of 512 bits.</summary>
internal readonly struct Lanes512(Vector512<double> value) : ILanes<Lanes512>
{
    private readonly Vector512<double> _value = value;

    public static int Count => Vector512<double>.Count;

    public static int Block => Lanes.Block;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 operator +(Lanes512 left, Lanes512 right) => new(left._value + right._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 operator -(Lanes512 left, Lanes512 right) => new(left._value - right._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 operator *(Lanes512 left, Lanes512 right) => new(left._value * right._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 operator /(Lanes512 left, Lanes512 right) => new(left._value / right._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 operator &(Lanes512 left, Lanes512 right) => new(left._value & right._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 operator |(Lanes512 left, Lanes512 right) => new(left._value | right._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 operator ^(Lanes512 left, Lanes512 right) => new(left._value ^ right._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Of<TElement>(TElement value) => From(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Add<TElement>(Lanes512 left, Lanes512 right) => From(left.As<TElement>() + right.As<TElement>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Multiply<TElement>(Lanes512 left, Lanes512 right) => From(left.As<TElement>() * right.As<TElement>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Divide<TElement>(Lanes512 left, Lanes512 right) => From(left.As<TElement>() / right.As<TElement>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Sqrt<TElement>(Lanes512 value) => From(Vector512.Sqrt(value.As<TElement>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Fma(Lanes512 left, Lanes512 right, Lanes512 addend) =>
        new(Vector512.FusedMultiplyAdd(left._value, right._value, addend._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 FmaSingle(Lanes512 left, Lanes512 right, Lanes512 addend) =>
        From(Vector512.FusedMultiplyAdd(left.As<float>(), right.As<float>(), addend.As<float>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Max(Lanes512 left, Lanes512 right) => new(Vector512.MaxNative(left._value, right._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Min(Lanes512 left, Lanes512 right) => new(Vector512.MinNative(left._value, right._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Equal(Lanes512 left, Lanes512 right) => new(Vector512.Equals<double>(left._value, right._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Less(Lanes512 left, Lanes512 right) => new(Vector512.LessThan<double>(left._value, right._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Select(Lanes512 mask, Lanes512 whereSet, Lanes512 whereClear) =>
        new(Vector512.ConditionalSelect<double>(mask._value, whereSet._value, whereClear._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Any(Lanes512 mask) => mask.As<ulong>() != Vector512<ulong>.Zero;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Bits(Lanes512 mask) => (uint)mask._value.ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 ShiftLeft<TElement>(Lanes512 value, int bits) => From(value.As<TElement>() << bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 ShiftRight<TElement>(Lanes512 value, int bits) => From(value.As<TElement>() >>> bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 LowHalves(Lanes512 lower, Lanes512 upper) =>
        From(Vector512.Narrow(lower.As<ulong>(), upper.As<ulong>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 HighHalves(Lanes512 lower, Lanes512 upper) =>
        LowHalves(ShiftRight<ulong>(lower, 32), ShiftRight<ulong>(upper, 32));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Int32ToSingle(Lanes512 value) => From(Vector512.ConvertToSingle(value.As<int>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 WidenLower(Lanes512 singles) => new(Vector512.WidenLower(singles.As<float>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 WidenUpper(Lanes512 singles) => new(Vector512.WidenUpper(singles.As<float>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes512 From<TElement>(Vector512<TElement> value) => new(value.As<TElement, double>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector512<TElement> As<TElement>() => _value.As<double, TElement>();
}
