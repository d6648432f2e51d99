using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PsOrleans.Bandits;

/// <summary>
/// Estimates the variance of an arm's noise, in the rewards' unit. The arm's own errors are shrunk towards those of all arms, and
/// those towards the overall variance of all rewards.
/// </summary>
internal readonly struct NoiseEstimator
{
    // The rewards that the overall variance counts for. With fewer, two successes against two failures would be conclusive.
    private const double OverallDegrees = 10;

    private readonly double _overallSquares;
    private readonly double _pooledShare;

    public NoiseEstimator(in AutoShared shared, AutoConstants constants)
    {
        // The heavier the tails, the less can be told from a few rewards of one arm that happen to be alike.
        PooledDegrees = constants.PooledNoiseWeight * shared.Rewards.Kurtosis;
        _overallSquares = OverallDegrees * shared.Rewards.Variance;
        _pooledShare = PooledDegrees / (OverallDegrees + shared.DegreesOfFreedom);
    }

    private double PooledDegrees { get; }

    /// <summary>
    /// What the sum of squares is multiplied by, after a given number of rewards. The first has no degree of freedom.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Double4 PerDegree(Double4 count) =>
        Double4.One / (VectorMath.Of(PooledDegrees) + Vector256.MaxNative(count - Double4.One, Double4.Zero));

    /// <summary>The arm's sum of squares, with what it borrows from the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Double4 Squares(Double4 ofArm, Double4 ofAllArms, Double4 noiseShare) =>
        ofArm + (_pooledShare * (ofAllArms + (_overallSquares * noiseShare)));
}
