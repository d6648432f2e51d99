global using NativeLanes = PsOrleans.Bandits.VectorLanes<PsOrleans.Bandits.FullBlock>;
global using ShortLanes = PsOrleans.Bandits.VectorLanes<PsOrleans.Bandits.ShortBlock>;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace PsOrleans.Bandits;

/// <summary>The size of a block as a type, so that the loops over it are compiled for that size.</summary>
internal interface IBlockSize
{
    static abstract int Trials { get; }
}

internal readonly struct FullBlock : IBlockSize
{
    public static int Trials => Lanes.Block;
}

internal readonly struct ShortBlock : IBlockSize
{
    public static int Trials
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector<double>.Count <= Lanes.ShortBlock / 2 ? Lanes.ShortBlock : 2 * Lanes.ShortBlock;
    }
}

/// <summary>Lanes as wide as <see cref="Vector{T}"/>: 128 or 256 bits.</summary>
internal readonly struct VectorLanes<TSize>(Vector<double> value) : ILanes<VectorLanes<TSize>>
    where TSize : struct, IBlockSize
{
    private readonly Vector<double> _value = value;

    public static int Count => Vector<double>.Count;

    public static int Block
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => TSize.Trials;
    }

    // With AVX2, a few operations have shorter forms than those that .NET picks.
    private static bool UsesAvx2
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Avx2.IsSupported && Count == Vector256<double>.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> operator +(VectorLanes<TSize> left, VectorLanes<TSize> right) =>
        new(left._value + right._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> operator -(VectorLanes<TSize> left, VectorLanes<TSize> right) =>
        new(left._value - right._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> operator *(VectorLanes<TSize> left, VectorLanes<TSize> right) =>
        new(left._value * right._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> operator /(VectorLanes<TSize> left, VectorLanes<TSize> right) =>
        new(left._value / right._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> operator &(VectorLanes<TSize> left, VectorLanes<TSize> right) =>
        new(left._value & right._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> operator |(VectorLanes<TSize> left, VectorLanes<TSize> right) =>
        new(left._value | right._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> operator ^(VectorLanes<TSize> left, VectorLanes<TSize> right) =>
        new(left._value ^ right._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> Of<TElement>(TElement value) => From(Vector.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> Add<TElement>(VectorLanes<TSize> left, VectorLanes<TSize> right) =>
        From(left.As<TElement>() + right.As<TElement>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> Multiply<TElement>(VectorLanes<TSize> left, VectorLanes<TSize> right) =>
        From(left.As<TElement>() * right.As<TElement>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> Divide<TElement>(VectorLanes<TSize> left, VectorLanes<TSize> right) =>
        From(left.As<TElement>() / right.As<TElement>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> Sqrt<TElement>(VectorLanes<TSize> value) => From(Vector.SquareRoot(value.As<TElement>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> Fma(VectorLanes<TSize> left, VectorLanes<TSize> right, VectorLanes<TSize> addend) =>
        new(Vector.FusedMultiplyAdd(left._value, right._value, addend._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> FmaSingle(VectorLanes<TSize> left, VectorLanes<TSize> right, VectorLanes<TSize> addend) =>
        From(Vector.FusedMultiplyAdd(left.As<float>(), right.As<float>(), addend.As<float>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> Max(VectorLanes<TSize> left, VectorLanes<TSize> right) =>
        new(Vector.MaxNative(left._value, right._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> Min(VectorLanes<TSize> left, VectorLanes<TSize> right) =>
        new(Vector.MinNative(left._value, right._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> Equal(VectorLanes<TSize> left, VectorLanes<TSize> right) =>
        new(Vector.Equals<double>(left._value, right._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> Less(VectorLanes<TSize> left, VectorLanes<TSize> right) =>
        new(Vector.LessThan<double>(left._value, right._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> Select(
        VectorLanes<TSize> mask, VectorLanes<TSize> whereSet, VectorLanes<TSize> whereClear) => new(UsesAvx2
        ? Avx.BlendVariable(whereClear._value.AsVector256(), whereSet._value.AsVector256(), mask._value.AsVector256()).AsVector()
        : Vector.ConditionalSelect<double>(mask._value, whereSet._value, whereClear._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Any(VectorLanes<TSize> mask) => mask.As<ulong>() != Vector<ulong>.Zero;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Bits(VectorLanes<TSize> mask) =>
        Count == Vector128<double>.Count ? mask._value.AsVector128().ExtractMostSignificantBits()
        : Count == Vector256<double>.Count ? mask._value.AsVector256().ExtractMostSignificantBits()
        : (uint)mask._value.AsVector512().ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> ShiftLeft<TElement>(VectorLanes<TSize> value, int bits) =>
        From(value.As<TElement>() << bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> ShiftRight<TElement>(VectorLanes<TSize> value, int bits) =>
        From(value.As<TElement>() >>> bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> LowHalves(VectorLanes<TSize> lower, VectorLanes<TSize> upper) => UsesAvx2
        ? InOrder(Avx.Shuffle(lower.As<float>().AsVector256(), upper.As<float>().AsVector256(), 0b10_00_10_00))
        : From(Vector.Narrow(lower.As<ulong>(), upper.As<ulong>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> HighHalves(VectorLanes<TSize> lower, VectorLanes<TSize> upper) => UsesAvx2
        ? InOrder(Avx.Shuffle(lower.As<float>().AsVector256(), upper.As<float>().AsVector256(), 0b11_01_11_01))
        : LowHalves(ShiftRight<ulong>(lower, 32), ShiftRight<ulong>(upper, 32));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> Int32ToSingle(VectorLanes<TSize> value) => From(Vector.ConvertToSingle(value.As<int>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> WidenLower(VectorLanes<TSize> singles) => new(Vector.WidenLower(singles.As<float>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes<TSize> WidenUpper(VectorLanes<TSize> singles) => new(Vector.WidenUpper(singles.As<float>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static VectorLanes<TSize> From<TElement>(Vector<TElement> value) => new(value.As<TElement, double>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<TElement> As<TElement>() => _value.As<double, TElement>();

    // A shuffle works within each 128 bits, which leaves the middle two words swapped.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static VectorLanes<TSize> InOrder(Vector256<float> shuffled) =>
        new(Avx2.Permute4x64(shuffled.AsDouble(), 0b11_01_10_00).AsVector());
}
