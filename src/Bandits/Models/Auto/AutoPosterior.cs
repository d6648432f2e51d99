using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PsOrleans.Bandits;

/// <summary>Reads <c>auto</c>'s states at one time, and changes none of them.</summary>
internal sealed class AutoPosterior(FilterGrid grid)
{
    // An arm with no reward has this many times the variance of a reward, so that it is tried soon.
    private const double UnplayedFactor = 25;

    // A drift can be followed only if it lasts about this many periods.
    private const double PeriodsToSeeDrift = 4;

    private static readonly double[] EmptyShared = new double[AutoShared.Size];
    private static readonly double[] EmptyArm = new double[AutoArm.Size];

    private readonly Double4[] _driftWeights = new Double4[FilterGrid.Groups];
    private double[] _shared = EmptyShared;
    private double[]?[] _arms = [];
    private double? _unplayedMean;
    private double _idleScale;

    public FilterGrid Grid => grid;

    public ref readonly AutoShared Shared => ref AutoShared.Over(_shared);

    public NoiseEstimator Noise { get; private set; }

    /// <summary>The steps since the latest reward of any arm.</summary>
    public double Lag { get; private set; }

    /// <summary>The steps since the first.</summary>
    public double Steps { get; private set; }

    /// <summary>The mean of an arm with no reward: the average of the arms' averages, which no favourite dominates.</summary>
    public double UnplayedMean => _unplayedMean ??= AverageOfArms();

    public double UnplayedVariance => UnplayedFactor * Shared.Rewards.Variance;

    public void Load(double[]? shared, double[]?[] arms, double time)
    {
        _shared = shared ?? EmptyShared;
        _arms = arms;
        _unplayedMean = null;
        ref readonly var state = ref Shared;
        Lag = state.Clock.StepsUntil(time);
        Steps = state.Clock.Steps + Lag;
        Noise = new NoiseEstimator(state, grid.Constants);
        _idleScale = grid.Constants.IdleVariance * state.Rewards.Kurtosis / Math.Max(1, arms.Length - 1);
    }

    public ref readonly AutoArm Arm(int arm) => ref AutoArm.Over(_arms[arm] ?? EmptyArm);

    /// <summary>The probability of a speed of the shared level.</summary>
    public double SpeedWeight(int speed)
    {
        ref readonly var shared = ref Shared;
        var total = Double4.Zero;
        for (var drifts = 0; drifts < FilterGrid.DriftGroups; drifts++)
            total += shared.Filters[FilterGrid.GroupOf(speed, drifts)].Weight;
        return total.Total();
    }

    /// <summary>
    /// What all arms say of any one's drift, at a speed of the shared level. Times an arm's own likelihoods, it is in
    /// proportion to that arm's posterior. Drift too fast to follow counts as noise, and so gets little weight.
    /// </summary>
    public ReadOnlySpan<Double4> DriftWeights(int speed, double speedWeight)
    {
        ref readonly var shared = ref Shared;
        var weights = _driftWeights.AsSpan(speed * FilterGrid.DriftGroups, FilterGrid.DriftGroups);
        for (var drifts = 0; drifts < weights.Length; drifts++)
        {
            var group = FilterGrid.GroupOf(speed, drifts);
            weights[drifts] = shared.Filters[group].Weight + (speedWeight * grid.MinWeight[drifts]);
            if (shared.Clock.Resolution > 1)
            {
                var lifetimes = PeriodsToSeeDrift * (shared.Clock.Resolution - 1) * grid.LogGamma[drifts];
                weights[drifts] /= Double4.One + (lifetimes * lifetimes);
            }
        }

        return weights;
    }

    /// <summary>γ², to the power of the steps until a reward can be used. Only what outlasts them is worth learning.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Double4 Survival(int drifts)
    {
        var decay = grid.Decay(drifts, Lag > 1 ? Lag : 1);
        return decay * decay;
    }

    /// <summary>
    /// Extra variance for changes that no hypothesis covers, in units of the noise's. It is proportional to an arm's age over the
    /// cube of its plays, so that every arm is tried again. It is larger where rewards have heavy tails.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Double4 IdleVariance(Double4 firstStep, Double4 count) =>
        _idleScale * (VectorMath.Of(Steps) - firstStep) / Vector256.MaxNative(count * count * count, Double4.One);

    private double AverageOfArms()
    {
        var averages = default(RunningMoments);
        for (var arm = 0; arm < _arms.Length; arm++)
        {
            if (Arm(arm).Count > 0)
                averages = averages.Add(Arm(arm).Rewards.Mean);
        }

        return averages.Count > 0 ? averages.Mean : Shared.Rewards.Mean;
    }
}
