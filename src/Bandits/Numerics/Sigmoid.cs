using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PsOrleans.Bandits;

/// <summary>1 / (1 + e⁻ˣ), a register at a time.</summary>
internal static class Sigmoid
{
    /// <summary>sigmoid(x) is close to the normal distribution function of x times the square root of this.</summary>
    public const double ProbitScale = Math.PI / 8;

    /// <summary>For a normal x with this variance, E sigmoid(x) is about sigmoid(damping × E x) (MacKay).</summary>
    public static double Damping(double variance) => 1 / Math.Sqrt(1 + (ProbitScale * variance));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Of(double logit) => Of(Vector256.Create(logit))[0];

    /// <summary>Replaces each logit by its probability.</summary>
    public static void Apply(Span<double> logits)
    {
        // A short last vector repeats the final value. Values are loaded one by one, since a vector load would stall on the
        // scalar stores just before it.
        for (var i = 0; i < logits.Length; i += 4)
        {
            var rest = logits[i..];
            var second = Math.Min(1, rest.Length - 1);
            var third = Math.Min(2, rest.Length - 1);
            var fourth = Math.Min(3, rest.Length - 1);
            var probabilities = Of(Vector256.Create(rest[0], rest[second], rest[third], rest[fourth]));
            rest[0] = probabilities[0];
            rest[second] = probabilities[1];
            rest[third] = probabilities[2];
            rest[fourth] = probabilities[3];
        }
    }

    /// <summary>Replaces each logit in a given number of rows by its probability, with the same bits as for one trial.</summary>
    [MethodImpl(Lanes.Loop)]
    public static unsafe void Apply<T>(T* logits, int rows)
        where T : unmanaged, ILanes<T>
    {
        for (var end = logits + (rows * Lanes<T>.Row); logits < end; logits++)
        {
            var numerator = VectorMath.Exp(default(T) - *logits, out var denominator);
            *logits = denominator / (numerator + denominator);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Double4 Of(Double4 logits)
    {
        var (numerator, denominator) = VectorMath.Exp(-logits);
        return denominator / (numerator + denominator);
    }
}
