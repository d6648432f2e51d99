using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>Draws from laws other than the uniform and the normal.</summary>
internal static class Distributions
{
    /// <summary>1 with the given chance, and otherwise 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double NextBernoulli(this Rng rng, double chance) => Unsafe.BitCast<bool, byte>(rng.NextDouble() < chance);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double NextBeta(this Rng rng, double alpha, double beta)
    {
        if (alpha < 1 || beta < 1)
            return NextBetaOfSmallShapes(rng, alpha, beta);
        var first = NextGamma(rng, alpha);
        return first / (first + NextGamma(rng, beta));
    }

    // Gamma(a) is Gamma(a + 1) × U^(1/a). That power underflows for a small shape, so the ratio is taken in logarithms.
    private static double NextBetaOfSmallShapes(Rng rng, double alpha, double beta)
    {
        double LogGamma(double shape) => Math.Log(NextGamma(rng, shape + 1)) + (Math.Log(1 - rng.NextDouble()) / shape);
        return 1 / (1 + Math.Exp(LogGamma(beta) - LogGamma(alpha)));
    }

    // Marsaglia and Tsang, for a shape of at least 1: propose d(1 + y)³ with y normal, and accept it with the chance
    // exp(3d(ln(1 + y) − y + y²/2 − y³/3)). That is at least 1 − ¾dy⁴ / min(1, 1 + y), which nearly always settles it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double NextGamma(Rng rng, double shape)
    {
        var d = shape - (1.0 / 3);
        var sd = 1 / Math.Sqrt(9 * d);
        while (true)
        {
            var y = sd * rng.NextNormal();
            var (root, square, uniform) = (1 + y, y * y, rng.NextDouble());
            if (uniform * double.MinNative(1, root) > 0.75 * d * square * square || Accepts(d, y, uniform))
                return d * root * root * root;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool Accepts(double d, double y, double uniform) =>
        y > -1 && Math.Log(1 - uniform) < 3 * d * (Math.Log(1 + y) - y + (y * y / 2) - (y * y * y / 3));
}
