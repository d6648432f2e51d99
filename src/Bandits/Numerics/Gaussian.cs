using System.Runtime.CompilerServices;
using MathNet.Numerics;
using MathNet.Numerics.Integration;

namespace PsOrleans.Bandits;

/// <summary>Expectations under normal distributions. A standard deviation of 0 means a known value.</summary>
internal static class Gaussian
{
    public const double Kurtosis = 3;

    /// <summary>The half-width of a 95% interval, in standard deviations.</summary>
    public const double Critical95 = 1.959964;

    /// <summary>Callers cap the argument of <see cref="Tail"/> here, where the tail is negligible but not yet denormal.</summary>
    public const double MaxTailArgument = 30;

    // Beyond this many standard deviations lies a probability of 1e-19.
    private const double TailSds = 9;
    private const double IntegrationError = 1e-11;

    public static double Cdf(double z) => SpecialFunctions.Erfc(-z * Constants.Sqrt1Over2) / 2;

    /// <summary>P(Z > z) ≈ ½p(z)⁻¹⁶ for z ≥ 0, to 2e-7 (Abramowitz and Stegun, 26.2.19). The density is its derivative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Tail<T>(T z, out T density)
        where T : unmanaged, ILanes<T>
    {
        T value = T.Of(0.000005383);
        T slope = default;
        ReadOnlySpan<double> coefficients = [0.0000488906, 0.0000380036, 0.0032776263, 0.0211410061, 0.049867347, 1];
        foreach (var coefficient in coefficients)
        {
            slope = T.Fma(slope, z, value);
            value = T.Fma(value, z, T.Of(coefficient));
        }

        var inverse = T.Of(1.0) / value;
        var fourth = inverse * inverse * (inverse * inverse);
        var tail = T.Of(0.5) * (fourth * fourth) * (fourth * fourth);
        density = T.Of(16.0) * slope * inverse * tail;
        return tail;
    }

    /// <summary>E max |X| of independent normals around 0.</summary>
    public static double ExpectedMaxAbs(IEnumerable<double> sds)
    {
        var groups = sds.Where(sd => sd > 0).CountBy(sd => sd).ToList();
        var span = TailSds * groups.Select(group => group.Key).DefaultIfEmpty().Max();
        double Exceeds(double fraction) =>
            1 - groups.Aggregate(1.0, (all, group) => all * Math.Pow((2 * Cdf(fraction * span / group.Key)) - 1, group.Value));
        return span * DoubleExponentialTransformation.Integrate(Exceeds, 0, 1, IntegrationError);
    }

    /// <summary>E max of independent normals, as the integral of the probability that the largest exceeds each value.</summary>
    public static double ExpectedMax(IEnumerable<(double Mean, double Sd)> normals)
    {
        var groups = normals.CountBy(normal => normal)
            .Select(group => (group.Key.Mean, group.Key.Sd, Count: group.Value))
            .ToList();
        var low = groups.Max(group => group.Mean - (TailSds * group.Sd));
        var span = groups.Max(group => group.Mean + (TailSds * group.Sd)) - low;
        groups.RemoveAll(group => group.Mean + (TailSds * group.Sd) <= low);

        // Narrow distributions can matter only near the lower end, which is where this rule puts its nodes.
        return span == 0 ? low : low + (span * DoubleExponentialTransformation.Integrate(Exceeds, 0, 1, IntegrationError));

        double Exceeds(double fraction)
        {
            var allBelow = 1.0;
            foreach (var (mean, sd, count) in groups)
                allBelow *= Math.Pow(Cdf((low - mean + (fraction * span)) / sd), count);
            return 1 - allBelow;
        }
    }
}
