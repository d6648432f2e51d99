using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PsOrleans.Bandits;

/// <summary>
/// Draws from distributions other than the uniform and the normal. Gamma draws are Marsaglia and Tsang's: with d = shape − ⅓,
/// propose d(1 + y)³ for y from N(0, 1/9d), and accept it with the probability exp(3d(ln(1 + y) − y + y²/2 − y³/3)).
/// </summary>
internal static class Distributions
{
    private const double SmallestDirectShape = 0.5;
    private const double UniformStep = 1.0 / (1 << 16);

    /// <summary>1 with the given probability, and otherwise 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double NextBernoulli(this Rng rng, double probability) =>
        Unsafe.BitCast<bool, byte>(rng.NextDouble() < probability);

    public static double NextBeta(this Rng rng, double alpha, double beta) =>
        rng.NextBetas(Vector128.Create(alpha), Vector128.Create(beta))[0];

    /// <summary>Two Beta draws, from four Gamma draws made side by side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<double> NextBetas(this Rng rng, Vector128<double> alphas, Vector128<double> betas)
    {
        var shapes = Vector256.Create(alphas, betas);
        if (Vector256.LessThanAny(shapes, Vector256.Create(SmallestDirectShape)))
            return Vector128.Create(NextBetaOfAnyShapes(rng, alphas[0], betas[0]), NextBetaOfAnyShapes(rng, alphas[1], betas[1]));

        // The probability of acceptance is at least 1 − ¾dy⁴ / min(1, 1 + y), so a uniform's first 16 bits nearly always settle
        // it.
        var bits = Vector128.WidenLower(Vector128.CreateScalar(rng.NextWord()).AsUInt16()).AsInt32();
        var uniforms = Vector256.WidenLower(Vector128.ConvertToSingle(bits).ToVector256Unsafe()) * UniformStep;
        var d = shapes - Vector256.Create(1.0 / 3);
        var y = rng.NextFourNormals() / Vector256.Sqrt(9 * d);
        var root = Vector256<double>.One + y;
        var square = y * y;
        var gammas = d * root * (root * root);
        var accepted = Vector256.GreaterThan(
            uniforms * Vector256.MinNative(Vector256<double>.One, root),
            0.75 * d * (square * square));
        if (accepted.ExtractMostSignificantBits() != 0b1111)
            gammas = ResolveUnaccepted(rng, gammas, accepted, d, y, uniforms);
        return gammas.GetLower() / (gammas.GetLower() + gammas.GetUpper());
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Vector256<double> ResolveUnaccepted(
        Rng rng,
        Vector256<double> gammas,
        Vector256<double> accepted,
        Vector256<double> d,
        Vector256<double> y,
        Vector256<double> uniforms)
    {
        for (var i = 0; i < Vector256<double>.Count; i++)
        {
            if (accepted[i] == 0 && !Accepts(d[i], y[i], uniforms[i] + (UniformStep * rng.NextDouble())))
                gammas = gammas.WithElement(i, NextGamma(rng, d[i]));
        }

        return gammas;
    }

    // Gamma(a) is Gamma(a + 1) × U^(1/a). That power underflows for a small shape, so the ratio is taken in logarithms.
    private static double NextBetaOfAnyShapes(Rng rng, double alpha, double beta)
    {
        double LogGamma(double shape) => Math.Log(NextGamma(rng, shape + (2.0 / 3))) + (Math.Log(1 - rng.NextDouble()) / shape);
        return 1 / (1 + Math.Exp(LogGamma(beta) - LogGamma(alpha)));
    }

    private static double NextGamma(Rng rng, double d)
    {
        while (true)
        {
            var y = rng.NextNormal() / Math.Sqrt(9 * d);
            if (Accepts(d, y, rng.NextDouble()))
                return d * (1 + y) * (1 + y) * (1 + y);
        }
    }

    // With t = ¾dy⁴, the exponent lies between −t / min(1, 1 + y) and −t / max(1, 1 + y), which seldom leaves logarithms to take.
    private static bool Accepts(double d, double y, double uniform)
    {
        var t = 0.75 * d * (y * y) * (y * y);
        if (uniform * double.MinNative(1, 1 + y) > t)
            return true;
        return y > -1
            && uniform * (t + double.MaxNative(1, 1 + y)) >= t
            && Math.Log(1 - uniform) < 3 * d * (Math.Log(1 + y) - y + (y * y / 2) - (y * y * y / 3));
    }
}
