using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static PsOrleans.Bandits.VectorMath;

namespace PsOrleans.Bandits;

/// <summary>
/// What <c>auto</c> knows of one arm, as of its last reward. It is a view of an array of numbers, all zero for an arm that has
/// none. Servers store that array, so the fields and their order are fixed.
/// </summary>
internal struct AutoArm
{
    public RunningMoments Rewards;

    /// <summary>The <see cref="RewardClock.Steps"/> of the first and of the last reward.</summary>
    public double FirstStep;
    public double LastStep;

    /// <summary>What was clipped off an outlier. It is added back if the arm has another reward of that size.</summary>
    public double ClippedExcess;

    /// <summary>The step at which its errors were last weighed, and its updates and rewards since.</summary>
    public double LastWeighedStep;
    public double PendingUpdates;
    public double PendingCount;

    public Groups<ArmFilters> Filters;

    public static int Size => Unsafe.SizeOf<AutoArm>() / sizeof(double);

    public readonly double Count => Rewards.Count;

    /// <summary>The rewards after the first, which only sets the offset.</summary>
    public readonly double DegreesOfFreedom => Math.Max(0, Count - 1);

    public static ref AutoArm Over(Span<double> numbers) => ref MemoryMarshal.Cast<double, AutoArm>(numbers)[0];
}

/// <summary>Four Kalman filters of an arm's offset from the shared level and of its deviation.</summary>
[StructLayout(LayoutKind.Sequential, Pack = sizeof(double))]
internal struct ArmFilters
{
    // Far too small to matter, and keeps what fades out of the denormal numbers, which are slow.
    private const double Tiny = 1e-150;

    public Double4 Offset;
    public Double4 Deviation;
    public Double4 OffsetVariance;
    public Double4 Covariance;
    public Double4 DeviationVariance;

    /// <summary>Σ e²/F over the innovations e, whose variances are F. It estimates the noise's variance.</summary>
    public Double4 Squares;

    /// <summary>How well each hypothesis has predicted this arm, relative to the prior's mixture.</summary>
    public Double4 Likelihood;

    /// <summary>Σ e² and Σ F over the innovations that are not yet weighed, each times its count of rewards.</summary>
    public Double4 PendingSquares;
    public Double4 PendingVariances;

    /// <summary>What the deviation's numbers become once it has decayed by a factor, given its stationary variance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly (Double4 Deviation, Double4 Covariance, Double4 Variance) After(Double4 decay, Double4 stationary) =>
    (
        Fma(Deviation, decay, Of(Tiny)),
        Fma(Covariance, decay, Of(Tiny)),
        Fma(decay * decay, DeviationVariance - stationary, stationary)
    );
}

/// <summary>An item for each group of the <see cref="FilterGrid"/>'s hypotheses.</summary>
[InlineArray(FilterGrid.Groups)]
internal struct Groups<T>
{
    private T _first;
}
