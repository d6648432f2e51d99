using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PsOrleans.Bandits;

/// <summary>1 / (1 + e⁻ˣ), four at a time, to about 1e-14. Its operations are exactly rounded, so all machines agree.</summary>
internal static class Sigmoid
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Of(double logit) => Of(Vector256.Create(logit))[0];

    /// <summary>Replaces each logit by its chance.</summary>
    public static void Apply(Span<double> logits)
    {
        // The last four repeat the final value where they run out. Whole loads would stall on the single stores just made.
        for (var i = 0; i < logits.Length; i += 4)
        {
            var rest = logits[i..];
            var (second, third, fourth) = (Math.Min(1, rest.Length - 1), Math.Min(2, rest.Length - 1), Math.Min(3, rest.Length - 1));
            var chances = Of(Vector256.Create(rest[0], rest[second], rest[third], rest[fourth]));
            (rest[0], rest[second], rest[third], rest[fourth]) = (chances[0], chances[1], chances[2], chances[3]);
        }
    }

    // e⁻ˣ = 2ⁿeʳ with |r| ≤ ½ ln 2, and Padé's eʳ ≈ (even + odd) / (even − odd) shares its division with the sigmoid's.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Of(Vector256<double> logits)
    {
        // Adding this rounds to a whole number, and leaves it in the low bits with the exponent's bias.
        var rounder = Vector256.Create((1.5 * (1L << 52)) + 1023);
        var x = Vector256.ClampNative(-logits, Vector256.Create(-700.0), Vector256.Create(700.0));
        var rounded = Fma(x, 1.4426950408889634, rounder);
        var r = Fma(rounded - rounder, -0.6931471805599453, x);
        var square = r * r;
        var even = Vector256.FusedMultiplyAdd(Fma(square, 1.0 / 1008, Vector256.Create(1.0 / 9)), square, Vector256<double>.One);
        var odd = r * Vector256.FusedMultiplyAdd(Fma(square, 1.0 / 30240, Vector256.Create(1.0 / 72)), square, Vector256.Create(0.5));
        return (even - odd) / Vector256.FusedMultiplyAdd((rounded.AsUInt64() << 52).AsDouble(), even + odd, even - odd);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Fma(Vector256<double> left, double right, Vector256<double> addend) =>
        Vector256.FusedMultiplyAdd(left, Vector256.Create(right), addend);
}
