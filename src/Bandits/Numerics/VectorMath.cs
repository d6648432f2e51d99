global using Double4 = System.Runtime.Intrinsics.Vector256<double>;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PsOrleans.Bandits;

/// <summary>Functions of four doubles, to about 1e-14. Unlike .NET's own they use only exactly rounded operations.</summary>
internal static class VectorMath
{
    public const double Ln2 = 0.6931471805599453;

    // eˣ is a normal number within this distance of 0.
    private const double MaxExponent = 700;

    // Adding this to a number leaves its nearest integer, plus the exponent's bias, in the low bits.
    private const double Rounder = (1.5 * (1L << 52)) + 1023;

    public static Double4 Of(double value) => Vector256.Create(value);

    /// <summary>The sum in one fixed order.</summary>
    public static double Total(this Double4 values) => Vector128.Sum(values.GetLower() + values.GetUpper());

    /// <summary>eˣ as a fraction, so that a caller can share its division. x is clamped to ±700.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Double4 Numerator, Double4 Denominator) Exp(Double4 x)
    {
        // eˣ = 2ⁿeʳ with |r| ≤ ½ ln 2.
        var rounder = Of(Rounder);
        x = Vector256.ClampNative(x, Of(-MaxExponent), Of(MaxExponent));
        var rounded = Fma(x, Of(1 / Ln2), rounder);
        var r = Fma(rounded - rounder, Of(-Ln2), x);

        // Padé's approximant of order 5.
        var square = r * r;
        var even = Fma(Fma(square, Of(1.0 / 1008), Of(1.0 / 9)), square, Double4.One);
        var odd = r * Fma(Fma(square, Of(1.0 / 30240), Of(1.0 / 72)), square, Of(0.5));
        return ((rounded.AsUInt64() << 52).AsDouble() * (even + odd), even - odd);
    }

    /// <summary>The same for lanes, operation for operation. It returns the numerator.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Exp<T>(T x, out T denominator)
        where T : unmanaged, ILanes<T>
    {
        var rounder = T.Of(Rounder);
        x = T.Min(T.Max(x, T.Of(-MaxExponent)), T.Of(MaxExponent));
        var rounded = T.Fma(x, T.Of(1 / Ln2), rounder);
        var r = T.Fma(rounded - rounder, T.Of(-Ln2), x);

        var square = r * r;
        var even = T.Fma(T.Fma(square, T.Of(1.0 / 1008), T.Of(1.0 / 9)), square, T.Of(1.0));
        var odd = r * T.Fma(T.Fma(square, T.Of(1.0 / 30240), T.Of(1.0 / 72)), square, T.Of(0.5));
        denominator = even - odd;
        return T.ShiftLeft<ulong>(rounded, 52) * (even + odd);
    }

    public static Double4 Quotient((Double4 Numerator, Double4 Denominator) fraction) =>
        fraction.Numerator / fraction.Denominator;

    /// <summary>ln x, for x in the positive normal range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Double4 Log(Double4 x)
    {
        // x = 2ⁿm with m between √½ and √2, and ln m = 2 atanh((m − 1) / (m + 1)).
        var biased = (x.AsUInt64() + (Double4.One.AsUInt64() - Of(0.7071067811865476).AsUInt64())) >>> 52;
        var m = (x.AsUInt64() - (biased << 52) + Double4.One.AsUInt64()).AsDouble();
        var n = (biased | Of(1L << 52).AsUInt64()).AsDouble() - Of((1L << 52) + 1023);
        var y = (m - Double4.One) / (m + Double4.One);
        var square = y * y;
        var high = Fma(Fma(Fma(square, Of(2.0 / 15), Of(2.0 / 13)), square, Of(2.0 / 11)), square, Of(2.0 / 9));
        var series = Fma(Fma(Fma(Fma(high, square, Of(2.0 / 7)), square, Of(2.0 / 5)), square, Of(2.0 / 3)), square, Of(2));
        return Fma(n, Of(Ln2), y * series);
    }

    /// <summary>eˣ, with the same bits on every machine.</summary>
    public static double Exp(double x) => Quotient(Exp(Of(x)))[0];

    /// <summary>ln x, with the same bits on every machine.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Log(double x) => Log(Of(x))[0];

    /// <summary>A positive number to a power, with the same bits on every machine.</summary>
    public static double Power(double value, double exponent) => Quotient(Exp(exponent * Log(Of(value))))[0];

    /// <summary>left × right + addend, rounded once.</summary>
    public static Double4 Fma(Double4 left, Double4 right, Double4 addend) => Vector256.FusedMultiplyAdd(left, right, addend);
}
