using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PsOrleans.Bandits;

/// <summary>The parts of the variance of four filters' means, in units of the noise's variance.</summary>
/// <param name="Offset">The part that is due to the offset, all of which future rewards reveal.</param>
/// <param name="Transient">The rest.</param>
/// <param name="Predictable">What the future reveals of the rest, as it would of an AR(1) arm.</param>
internal readonly record struct VarianceParts(Double4 Offset, Double4 Transient, Double4 Predictable)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VarianceParts Of(
        Double4 offsetVariance, Double4 covariance, Double4 deviationVariance, Double4 survival, Double4 futureNoise)
    {
        var precision = Double4.One / offsetVariance;
        var withOffset = offsetVariance + covariance;
        var transient = Vector256.MaxNative(deviationVariance - (covariance * covariance * precision), Double4.Zero);
        var surviving = survival * transient;
        var predictable = transient * surviving / (surviving + futureNoise);
        return new VarianceParts(withOffset * withOffset * precision, transient, predictable);
    }
}
