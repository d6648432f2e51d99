namespace PsOrleans.Bandits;

/// <summary>A geometric sequence, given by its two ends.</summary>
internal readonly record struct GeometricRange(double First, double Last)
{
    public double At(int index, int count) => First * VectorMath.Power(Last / First, index / (count - 1.0));
}

/// <summary>A family of hypotheses about an arm's own drift, from the fastest to the slowest.</summary>
/// <param name="HalfLife">The deviation's half-life in steps.</param>
/// <param name="Strength">
/// Its variance times its half-life, where the noise has a variance of 1. Rewards can show a drift of strength 1 or more at any
/// half-life, so one grid suits rare clicks and daily tables alike.
/// </param>
/// <param name="PriorOdds">The hypothesis's prior odds against no drift.</param>
/// <param name="MinWeight">The weight that it keeps for an arm, whatever the other arms have shown.</param>
/// <param name="DrawShare">The share of the deviation's durable variance that a durable draw has.</param>
internal readonly record struct DriftFamily(
    GeometricRange HalfLife,
    GeometricRange Strength,
    GeometricRange PriorOdds,
    GeometricRange MinWeight,
    GeometricRange DrawShare);

/// <summary>
/// The tuning constants of <c>auto</c>, as the benchmarks' <c>auto-search</c> found it. Stored states depend on the half-lives,
/// the strengths and the shared window, so a change of those needs a conversion.
/// </summary>
internal sealed record AutoConstants
{
    public static AutoConstants Default { get; } = new();

    /// <summary>Drifts that are barely visible in the rewards.</summary>
    public DriftFamily Weak { get; init; } = new(
        HalfLife: new(1.8, 600_000),
        Strength: new(3.5, 1.2),
        PriorOdds: new(0.064, 0.2),
        MinWeight: new(0.001, 0.0019),
        DrawShare: new(0.13, 0.15));

    /// <summary>Drifts that are clearly visible.</summary>
    public DriftFamily Strong { get; init; } = new(
        HalfLife: new(3, 930_000),
        Strength: new(900, 180),
        PriorOdds: new(0.72, 0.081),
        MinWeight: new(0.00067, 0.19),
        DrawShare: new(0.24, 0.28));

    /// <summary>The <see cref="DriftFamily.MinWeight"/> of no drift at all.</summary>
    public double StationaryMinWeight { get; init; } = 0.01;

    /// <summary>The steps over which a moving shared level is averaged. Its step has the variance 1/window².</summary>
    public double SharedWindow { get; init; } = 1300;

    /// <summary>The prior odds that the shared level moves.</summary>
    public double MovingLevelOdds { get; init; } = 0.075;

    /// <summary>
    /// After n rewards, each new one moves the shared weights back towards the prior, by a share of this over n.
    /// </summary>
    public double SharedForgetting { get; init; } = 0.46;

    /// <summary>The same for an arm's own likelihoods.</summary>
    public double ArmForgetting { get; init; } = 0.6;

    /// <summary>The power to which the likelihood of a predicted mean is raised.</summary>
    public double MeanTempering { get; init; } = 0.65;

    /// <summary>The same for a predicted variance.</summary>
    public double VarianceTempering { get; init; } = 0.31;

    /// <summary>
    /// The weight of the pooled noise estimate in one arm's. Times the kurtosis, it is a number of rewards. For clicks, it is
    /// therefore a number of clicks.
    /// </summary>
    public double PooledNoiseWeight { get; init; } = 2.4;

    /// <summary>The share of the offset's variance that a durable draw has, with two arms.</summary>
    public double OffsetDrawShare { get; init; } = 0.34;

    /// <summary>With K arms that share is times (2/K) to this power, since the best of many draws lies further out.</summary>
    public double ArmCountExponent { get; init; } = 0.31;

    /// <summary>
    /// Durable draws shrink the arms' offsets towards their mean, by a prior whose precision is this over their variance.
    /// </summary>
    public double Shrinkage { get; init; } = 0.21;

    /// <summary>Scales <see cref="AutoPosterior.IdleVariance"/>.</summary>
    public double IdleVariance { get; init; } = 0.8;

    /// <summary>The rate of forced exploration times the root of the steps, where nothing drifts.</summary>
    public double Exploration { get; init; } = 0.28;

    /// <summary>What is added to that, times <see cref="AutoShared.DriftShare"/>.</summary>
    public double DriftExploration { get; init; } = 1.1;

    /// <summary>Scales <see cref="AutoBelief.SelectionBiasVariance"/>.</summary>
    public double SelectionBias { get; init; } = 0.7;
}
