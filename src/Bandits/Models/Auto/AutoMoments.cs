using System.Runtime.Intrinsics;
using static PsOrleans.Bandits.VectorMath;

namespace PsOrleans.Bandits;

/// <summary>What <see cref="Belief"/> tells of one arm.</summary>
internal readonly record struct ArmMoments(double Mean, double Variance, double Durable, double Noise, double LogLifetime);

/// <summary>Summarises <c>auto</c>'s mixture for one arm at a time.</summary>
internal sealed class AutoMoments(AutoPosterior posterior)
{
    // An arm has a half-life once no drift at all is less likely than this.
    private const double MaxStationaryWeight = 0.01;

    // Where rewards have heavy tails, their drift has jumps such as outages, which a normal distribution underrates. So the
    // drift's variance is raised, by the full allowance once drift is this share of the rewards' variance.
    private const double ClearDriftShare = 0.02;
    private const double JumpAllowance = 0.8;

    // For the current arm: each hypothesis's probability, and each drift's decay since the arm's last reward.
    private readonly Double4[] _weights = new Double4[FilterGrid.Groups];
    private readonly Double4[] _decays = new Double4[FilterGrid.DriftGroups];

    public double Mean(int index)
    {
        ref readonly var all = ref posterior.Shared.Rewards;
        ref readonly var arm = ref posterior.Arm(index);
        return arm.Count == 0 ? posterior.UnplayedMean : Math.Clamp(MixtureMean(arm), all.Lowest, all.Highest);
    }

    /// <summary>
    /// The hypotheses' standard deviations around the mixture's mean are averaged, and not their variances. Those span many
    /// orders of size, so a hypothesis of one in a thousand would otherwise set the width of every interval.
    /// </summary>
    public ArmMoments Moments(int index)
    {
        var grid = posterior.Grid;
        ref readonly var shared = ref posterior.Shared;
        ref readonly var arm = ref posterior.Arm(index);
        var logSteps = Log(Of(2 + posterior.Steps));
        if (arm.Count == 0)
        {
            var unplayed = posterior.UnplayedVariance;
            return Bounded(posterior.UnplayedMean, unplayed, unplayed, shared.Rewards.Variance, logSteps[0]);
        }

        var mean = MixtureMean(arm);

        // The idle variance is there to cause exploration, and is not really believed. So here it at most doubles the variance of
        // an average.
        var idleVariance = Vector256.MinNative(
            posterior.IdleVariance(Of(arm.FirstStep), Of(arm.Count)), Of(1 / arm.Count));
        var tails = 1 - (Gaussian.Kurtosis / shared.Rewards.Kurtosis);
        var widening = 1 + (JumpAllowance * tails * Math.Min(1, shared.DriftShare / ClearDriftShare));
        var perDegree = posterior.Noise.PerDegree(Of(arm.Count));
        var sd = Double4.Zero;
        var durableSd = Double4.Zero;
        var noiseVariance = Double4.Zero;
        var durable = Double4.Zero;
        var logLifetime = Double4.Zero;
        for (var drifts = 0; drifts < FilterGrid.DriftGroups; drifts++)
        {
            var survival = posterior.Survival(drifts);
            var logDriftLifetime = Vector256.MinNative(grid.LogLifetime[drifts], logSteps);
            for (var speed = 0; speed < FilterGrid.Speeds; speed++)
            {
                var group = FilterGrid.GroupOf(speed, drifts);
                ref readonly var common = ref shared.Filters[group];
                ref readonly var own = ref arm.Filters[group];
                var (deviation, covariance, deviationVariance) = own.After(_decays[drifts], grid.Variance[drifts]);
                var parts = VarianceParts.Of(
                    own.OffsetVariance, covariance, deviationVariance, survival, grid.FutureNoise[drifts]);
                var noise = posterior.Noise.Squares(own.Squares, common.Squares, grid.NoiseShare[drifts]) * perDegree;
                var levelVariance = common.LevelVariance + Of(posterior.Lag * grid.StepVariance[speed]);
                var gap = common.Level + own.Offset + deviation - Of(mean);
                var ofOffset = noise * (parts.Offset + idleVariance);
                var predictable = noise * parts.Predictable;

                var weight = _weights[group];
                var drifting = widening * noise * (parts.Transient + levelVariance);
                sd += weight * Vector256.Sqrt(ofOffset + (gap * gap) + drifting);
                durableSd += weight * Vector256.Sqrt(ofOffset + (gap * gap) + predictable);
                noiseVariance += weight * noise;

                // The lifetime is a geometric mean over the parts of the durable variance. The offset's is all steps so far.
                durable += weight * (ofOffset + predictable);
                logLifetime += weight * ((ofOffset * logSteps) + (predictable * logDriftLifetime));
            }
        }

        return Bounded(
            mean,
            sd.Total() * sd.Total(),
            durableSd.Total() * durableSd.Total(),
            noiseVariance.Total(),
            logLifetime.Total() / (durable.Total() + double.Epsilon));
    }

    /// <summary>The geometric mean of the half-lives of an arm's drifts in steps, or null while it may well have none.</summary>
    public double? HalfLife(int index)
    {
        ref readonly var arm = ref posterior.Arm(index);
        if (arm.Count == 0)
            return null;

        MixtureMean(arm);
        var stationary = 0.0;
        var logHalfLife = Double4.Zero;
        for (var group = 0; group < FilterGrid.Groups; group++)
        {
            var drifts = group % FilterGrid.DriftGroups;
            var weights = drifts == 0 ? _weights[group].WithElement(0, 0) : _weights[group];
            stationary += (_weights[group] - weights).Total();
            logHalfLife += weights * Log(Of(-Ln2) / posterior.Grid.LogGamma[drifts]);
        }

        return stationary > MaxStationaryWeight ? null : Math.Exp(logHalfLife.Total() / (1 - stationary));
    }

    /// <summary>A mean reward lies within the range of the rewards, whatever a normal posterior says.</summary>
    private ArmMoments Bounded(double mean, double variance, double durable, double noise, double logLifetime)
    {
        ref readonly var all = ref posterior.Shared.Rewards;
        return new ArmMoments(
            Math.Clamp(mean, all.Lowest, all.Highest),
            Math.Min(variance, all.MaxVariance),
            Math.Min(durable, all.MaxVariance),
            noise,
            logLifetime);
    }

    /// <summary>Fills <see cref="_weights"/> and <see cref="_decays"/>, and returns the mixture's mean.</summary>
    private double MixtureMean(in AutoArm arm)
    {
        ref readonly var shared = ref posterior.Shared;
        for (var drifts = 0; drifts < _decays.Length; drifts++)
            _decays[drifts] = posterior.Grid.Decay(drifts, posterior.Steps - arm.LastStep);

        // Summing gaps from the average keeps the mean exact where all rewards are equal.
        var average = Of(shared.Rewards.Mean);
        var gap = Double4.Zero;
        for (var speed = 0; speed < FilterGrid.Speeds; speed++)
        {
            var first = speed * FilterGrid.DriftGroups;
            var speedWeight = posterior.SpeedWeight(speed);
            var driftWeights = posterior.DriftWeights(speed, speedWeight);
            var total = Double4.Zero;
            for (var drifts = 0; drifts < FilterGrid.DriftGroups; drifts++)
                total += driftWeights[drifts] * arm.Filters[first + drifts].Likelihood;

            var share = speedWeight / total.Total();
            for (var drifts = 0; drifts < FilterGrid.DriftGroups; drifts++)
            {
                ref readonly var own = ref arm.Filters[first + drifts];
                var weight = share * driftWeights[drifts] * own.Likelihood;
                _weights[first + drifts] = weight;
                gap += weight * (shared.Filters[first + drifts].Level + own.Offset - average + (own.Deviation * _decays[drifts]));
            }
        }

        return shared.Rewards.Mean + gap.Total();
    }
}
