using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static PsOrleans.Bandits.VectorMath;

namespace PsOrleans.Bandits;

/// <summary>
/// How <c>auto</c> learns. An update changes the shared state and one arm's, in place. The filter itself holds no state, so
/// any number of threads and agents may share it.
/// </summary>
internal sealed class AutoFilter(FilterGrid grid)
{
    // A reward is an outlier if it lies outside the range of all rewards by this many times that range. A few rewards must first
    // have set the range.
    private const double OutlierRanges = 10;
    private const double RewardsForRange = 4;

    // Weighing the hypotheses costs more than filtering. So after an arm's first rewards, it is done only at an interval of
    // steps. The interval is not a whole number, so that rounding in the clock cannot decide the step.
    private const double RewardsWeighedAtOnce = 32;
    private const double WeighingInterval = 11.5;

    // An update leaves at least this share of the offset's variance. Rounding could otherwise make it 0 after a huge total.
    private const double MinVarianceLeft = 1e-12;

    public static AutoFilter Default { get; } = new(FilterGrid.For(default));

    /// <summary>Conditions on some rewards of one arm.</summary>
    /// <param name="armState">The arm's <see cref="AutoArm"/>.</param>
    /// <param name="sharedState">The <see cref="AutoShared"/>.</param>
    /// <param name="time">When the last of them was played, in any unit. A time before the latest counts as the latest.</param>
    /// <param name="rewards">The rewards, whose count is positive and need not be whole. Their span is in the same unit.</param>
    public void Update(Span<double> armState, Span<double> sharedState, double time, RewardStatistics rewards)
    {
        ref var arm = ref AutoArm.Over(armState);
        ref var shared = ref AutoShared.Over(sharedState);
        if (shared.Rewards.Count == 0)
        {
            for (var group = 0; group < FilterGrid.Groups; group++)
                shared.Filters[group].Weight = grid.Prior[group];
        }

        var span = Math.Max(rewards.Count, rewards.Span > 0 ? rewards.Span / shared.Clock.TimePerStep : 0);
        var steps = shared.Clock.Record(time, rewards.Count);
        var isFirst = arm.Count == 0;
        var idle = shared.Clock.Steps - arm.LastStep;
        rewards = CountRewards(ref arm, ref shared, rewards);

        if (rewards.Spread > 0)
            AddSpread(ref arm, ref shared, rewards, span);
        if (isFirst)
        {
            Start(ref arm, ref shared, rewards, span, steps);
            return;
        }

        Condition(ref arm, ref shared, rewards, span, steps, idle);
        arm.PendingUpdates++;
        arm.PendingCount += rewards.Count;
        if (!rewards.IsSingle || arm.Count < RewardsWeighedAtOnce || shared.Clock.Steps - arm.LastWeighedStep >= WeighingInterval)
            HypothesisWeights.Update(ref arm, ref shared, grid);
    }

    /// <summary>Adds rewards to the plain statistics, and returns them as the filters should see them.</summary>
    private static RewardStatistics CountRewards(ref AutoArm arm, ref AutoShared shared, RewardStatistics rewards)
    {
        var actualMean = rewards.Mean;
        var earlier = shared.Rewards;
        rewards = ClipOutlier(ref arm, earlier, rewards);
        shared.Rewards.Add(rewards);
        if (rewards.Mean != actualMean)
        {
            shared.Rewards.Lowest = Math.Min(earlier.Lowest, actualMean);
            shared.Rewards.Highest = Math.Max(earlier.Highest, actualMean);
        }

        var before = arm.Rewards;
        arm.Rewards = before.Merge(rewards.Moments);
        arm.LastStep = shared.Clock.Steps;
        shared.WithinArmSquares += arm.Rewards.Spread - before.Spread;
        shared.DegreesOfFreedom += arm.DegreesOfFreedom - Math.Max(0, before.Count - 1);
        return rewards;
    }

    /// <summary>
    /// One timeout must not rule an arm out, yet rare large sales must count in full. So an outlier is clipped, and its excess is
    /// added to the arm's next reward of that order of size. A total is never clipped.
    /// </summary>
    private static RewardStatistics ClipOutlier(ref AutoArm arm, in RewardSummary all, RewardStatistics rewards)
    {
        if (!rewards.IsSingle || all.Count < RewardsForRange || all.Range == 0)
            return rewards;

        if (arm.ClippedExcess != 0 && (rewards.Mean - arm.Rewards.Mean) / arm.ClippedExcess > 1 / OutlierRanges)
        {
            var excess = arm.ClippedExcess;
            arm.ClippedExcess = 0;
            return rewards with { Mean = rewards.Mean + excess };
        }

        var margin = OutlierRanges * all.Range;
        var clipped = Math.Clamp(rewards.Mean, all.Lowest - margin, all.Highest + margin);
        arm.ClippedExcess += rewards.Mean - clipped;
        return rewards with { Mean = clipped };
    }

    /// <summary>Learns about the noise from the spread within a total.</summary>
    private void AddSpread(ref AutoArm arm, ref AutoShared shared, in RewardStatistics rewards, double span)
    {
        shared.ResidualSquares += rewards.Spread;
        for (var group = 0; group < FilterGrid.Groups; group++)
        {
            var squares = Of(rewards.Spread) / ObservationOf(group % FilterGrid.DriftGroups, rewards.Count, span).Within;
            arm.Filters[group].Squares += squares;
            shared.Filters[group].Squares += squares;
        }
    }

    /// <summary>
    /// Under a flat prior, the offset is the first mean reward less the level. Its variance is that of the level, the deviation
    /// and the noise together.
    /// </summary>
    private void Start(ref AutoArm arm, ref AutoShared shared, in RewardStatistics rewards, double span, double steps)
    {
        arm.FirstStep = arm.LastStep;
        for (var group = 0; group < FilterGrid.Groups; group++)
        {
            var (speed, drifts) = Math.DivRem(group, FilterGrid.DriftGroups);
            var (loading, noise, _) = ObservationOf(drifts, rewards.Count, span);
            var variance = grid.Variance[drifts];
            ref var own = ref arm.Filters[group];
            ref var common = ref shared.Filters[group];
            common.LevelVariance += Of(steps * grid.StepVariance[speed]);
            own.Offset = Of(rewards.Mean) - common.Level;
            own.OffsetVariance = common.LevelVariance + (loading * loading * variance) + noise;
            own.Covariance = -loading * variance;
            own.DeviationVariance = variance;
            own.Likelihood = Double4.One;
        }
    }

    /// <summary>The Kalman step of every filter. The mean reward is level + offset + loading × deviation + noise.</summary>
    private void Condition(
        ref AutoArm arm, ref AutoShared shared, in RewardStatistics rewards, double span, double steps, double idle)
    {
        var mean = Of(rewards.Mean);
        var count = Of(rewards.Count);
        var stepVariance = grid.StepVariance;
        for (var drifts = 0; drifts < FilterGrid.DriftGroups; drifts++)
        {
            var decay = grid.Decay(drifts, idle);
            var stationaryVariance = grid.Variance[drifts];
            var (loading, noise, _) = ObservationOf(drifts, rewards.Count, span);
            for (var speed = 0; speed < FilterGrid.Speeds; speed++)
            {
                ref var own = ref arm.Filters[FilterGrid.GroupOf(speed, drifts)];
                ref var common = ref shared.Filters[FilterGrid.GroupOf(speed, drifts)];
                var (deviation, covariance, deviationVariance) = own.After(decay, stationaryVariance);

                // Each state's covariance with the mean reward, and that reward's variance and error.
                var withLevel = common.LevelVariance + Of(steps * stepVariance[speed]);
                var withOffset = Fma(loading, covariance, own.OffsetVariance);
                var withDeviation = Fma(loading, deviationVariance, covariance);
                var variance = Fma(loading, withDeviation, withLevel + noise + withOffset);
                var error = mean - common.Level - Fma(loading, deviation, own.Offset);
                own.PendingSquares = Fma(count * error, error, own.PendingSquares);
                own.PendingVariances = Fma(count, variance, own.PendingVariances);

                var precision = Double4.One / variance;
                var levelGain = withLevel * precision;
                var offsetGain = withOffset * precision;
                var deviationGain = withDeviation * precision;
                common.Level = Fma(levelGain, error, common.Level);
                own.Offset = Fma(offsetGain, error, own.Offset);
                own.Deviation = Fma(deviationGain, error, deviation);
                common.LevelVariance = Fma(-levelGain, withLevel, withLevel);
                own.OffsetVariance = Vector256.MaxNative(
                    Fma(-offsetGain, withOffset, own.OffsetVariance), MinVarianceLeft * own.OffsetVariance);
                own.Covariance = Fma(-offsetGain, withDeviation, covariance);
                own.DeviationVariance = Fma(-deviationGain, withDeviation, deviationVariance);
            }
        }
    }

    /// <summary>
    /// How the mean of rewards that span a given number of steps depends on the deviation at their end. Over x lifetimes the two
    /// have the covariance λ = (1 − e⁻ˣ)/x, and the mean deviation has the variance ρ = 2(1 − λ)/x, in units of the deviation's
    /// variance. Both are Padé approximants here. The rest of the deviation counts as noise among the rewards.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Observation ObservationOf(int drifts, double count, double span)
    {
        if (span <= 1)
            return new Observation(Double4.One, Of(1 / count), Double4.One);

        var x = (1 - span) * grid.LogGamma[drifts];
        var loading = Double4.One / (Double4.One + (x * 0.5) + (x * x * (1.0 / 12)));
        var common = loading * (Double4.One + (x * (1.0 / 6)));
        var within = Double4.One + (grid.Variance[drifts] * (Double4.One - common));
        var noise = (grid.Variance[drifts] * (common - (loading * loading))) + (within * (1 / count));
        return new Observation(loading, noise, within);
    }

    /// <param name="Loading">How much of the current deviation is in the mean reward.</param>
    /// <param name="Noise">The variance of what else is in it.</param>
    /// <param name="Within">The variance of the rewards around their mean.</param>
    private readonly record struct Observation(Double4 Loading, Double4 Noise, Double4 Within);
}
