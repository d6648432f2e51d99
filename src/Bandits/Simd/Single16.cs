using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PsOrleans.Bandits;

/// <summary>
/// Sixteen floats. Every operation is exactly rounded and sums have a fixed order, so any processor gives the same bits.
/// </summary>
internal readonly struct Single16(Vector256<float> lower, Vector256<float> upper)
{
    public const int Count = 16;

    private readonly Vector256<float> _lower = lower;
    private readonly Vector256<float> _upper = upper;

    public float this[int lane] => lane < Count / 2 ? _lower[lane] : _upper[lane - (Count / 2)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Single16(float value) => new(Vector256.Create(value), Vector256.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Single16 operator +(Single16 a, Single16 b) => new(a._lower + b._lower, a._upper + b._upper);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Single16 operator -(Single16 a, Single16 b) => new(a._lower - b._lower, a._upper - b._upper);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Single16 operator *(Single16 a, Single16 b) => new(a._lower * b._lower, a._upper * b._upper);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Single16 operator /(Single16 a, Single16 b) => new(a._lower / b._lower, a._upper / b._upper);

    public static Single16 Of(Func<int, double> valueOfLane)
    {
        ReadOnlySpan<float> values = [.. Enumerable.Range(0, Count).Select(lane => (float)valueOfLane(lane))];
        return new(Vector256.Create(values), Vector256.Create(values[(Count / 2)..]));
    }

    /// <summary>a × b + c, rounded once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Single16 Fma(Single16 a, Single16 b, Single16 c) =>
        new(Vector256.FusedMultiplyAdd(a._lower, b._lower, c._lower), Vector256.FusedMultiplyAdd(a._upper, b._upper, c._upper));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Single16 Min(Single16 a, Single16 b) =>
        new(Vector256.MinNative(a._lower, b._lower), Vector256.MinNative(a._upper, b._upper));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Single16 Max(Single16 a, Single16 b) =>
        new(Vector256.MaxNative(a._lower, b._lower), Vector256.MaxNative(a._upper, b._upper));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Single16 Sqrt(Single16 a) => new(Vector256.Sqrt(a._lower), Vector256.Sqrt(a._upper));

    /// <summary>
    /// eˣ − 1, within 0.1% for x from −4 to 4, and too low far above that. It takes three terms of the series at x/16, and then
    /// doubles the argument four times.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Single16 ExpM1(Single16 x) => new(ExpM1(x._lower), ExpM1(x._upper));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Sum()
    {
        var eight = _lower + _upper;
        return Sum(eight.GetLower() + eight.GetUpper());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sum(Vector128<float> four)
    {
        var two = four + Vector128.Shuffle(four, Vector128.Create(2, 3, 0, 1));
        return two[0] + two[1];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> ExpM1(Vector256<float> x)
    {
        var cubic = Vector256.Create(1f / (6 * 16 * 16 * 16));
        var series = Vector256.FusedMultiplyAdd(x, cubic, Vector256.Create(1f / (2 * 16 * 16)));
        var result = x * Vector256.FusedMultiplyAdd(x, series, Vector256.Create(1f / 16));
        result = Vector256.FusedMultiplyAdd(result, result, result + result);
        result = Vector256.FusedMultiplyAdd(result, result, result + result);
        result = Vector256.FusedMultiplyAdd(result, result, result + result);
        return Vector256.FusedMultiplyAdd(result, result, result + result);
    }
}
