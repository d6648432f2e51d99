namespace PsOrleans.Bandits;

/// <summary>A geometric sequence, given by its two ends.</summary>
internal readonly record struct Ladder(double First, double Last)
{
    public double At(int index, int count) => First * VectorMath.Power(Last / First, index / (count - 1.0));
}

/// <summary>A family of hypotheses about an arm's own drift, from the fastest to the slowest.</summary>
/// <param name="HalfLife">The deviation's half-life in steps.</param>
/// <param name="Strength">
/// Its variance times its half-life, where the noise has a variance of 1. Rewards can show a drift of strength 1 or more at any
/// half-life, so one grid suits rare clicks and daily tables alike.
/// </param>
/// <param name="Prior">The hypothesis's prior odds against no drift.</param>
/// <param name="Floor">The weight that it keeps for an arm, whatever the other arms have shown.</param>
/// <param name="Draw">The share of the deviation's durable variance that a durable draw has.</param>
internal readonly record struct DriftFamily(Ladder HalfLife, Ladder Strength, Ladder Prior, Ladder Floor, Ladder Draw);

/// <summary>
/// The one setting of <c>auto</c>, as the benchmarks' <c>auto-search</c> found it. Stored states depend on the half-lives, the
/// strengths and the shared window, so a change of those needs a conversion.
/// </summary>
internal sealed record AutoConstants
{
    public static AutoConstants Default { get; } = new();

    /// <summary>Drifts that rewards can barely show.</summary>
    public DriftFamily Weak { get; init; } = new(
        HalfLife: new(1.8, 600_000),
        Strength: new(3.5, 1.2),
        Prior: new(0.064, 0.2),
        Floor: new(0.001, 0.0019),
        Draw: new(0.13, 0.15));

    /// <summary>Drifts that they show plainly.</summary>
    public DriftFamily Strong { get; init; } = new(
        HalfLife: new(3, 930_000),
        Strength: new(900, 180),
        Prior: new(0.72, 0.081),
        Floor: new(0.00067, 0.19),
        Draw: new(0.24, 0.28));

    /// <summary>The <see cref="DriftFamily.Floor"/> of no drift at all.</summary>
    public double StillFloor { get; init; } = 0.01;

    /// <summary>The steps over which a moving shared level is averaged. Its step has the variance 1/window².</summary>
    public double SharedWindow { get; init; } = 1300;

    /// <summary>The prior odds that the shared level moves.</summary>
    public double SharedPrior { get; init; } = 0.075;

    /// <summary>After n rewards, each returns this over n of the shared weights to the prior.</summary>
    public double SharedForgetting { get; init; } = 0.46;

    /// <summary>The same for an arm's own likelihoods.</summary>
    public double ArmForgetting { get; init; } = 0.6;

    /// <summary>The power to which the likelihood of a predicted mean is raised.</summary>
    public double MeanEvidence { get; init; } = 0.65;

    /// <summary>The same for a predicted variance.</summary>
    public double VarianceEvidence { get; init; } = 0.31;

    /// <summary>The weight of all arms' noise in one arm's, in rewards over the kurtosis: for clicks, in clicks.</summary>
    public double ScalePrior { get; init; } = 2.4;

    /// <summary>The share of the offset's variance that a durable draw has, with two arms.</summary>
    public double LevelDraw { get; init; } = 0.34;

    /// <summary>With K arms that share is times (2/K) to this power, since the best of many draws lies further out.</summary>
    public double Crowding { get; init; } = 0.31;

    /// <summary>The precision of durable draws' prior on a level, times the variance among the arms' levels.</summary>
    public double Shrinkage { get; init; } = 0.21;

    /// <summary>Scales <see cref="AutoPosterior.NeglectVariance"/>.</summary>
    public double Neglect { get; init; } = 0.8;

    /// <summary>The rate of forced exploration times the root of the steps, where nothing drifts.</summary>
    public double Exploration { get; init; } = 0.28;

    /// <summary>What is added to that, times <see cref="AutoShared.DriftShare"/>.</summary>
    public double DriftExploration { get; init; } = 1.1;

    /// <summary>Scales <see cref="AutoBelief.SelectionBiasVariance"/>.</summary>
    public double SelectionBias { get; init; } = 0.7;
}
