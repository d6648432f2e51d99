using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static PsOrleans.Bandits.VectorMath;

namespace PsOrleans.Bandits;

/// <summary>
/// Draws a component of <c>auto</c>'s mixture: one speed of the shared level, and one drift for each arm. Given those, the
/// arms are independent normals. The shared level's own uncertainty moves all arms alike, and is left out.
/// </summary>
internal sealed class AutoSampler(AutoPosterior posterior, int arms)
{
    // Durable draws narrow to their final width over about this many rewards.
    private const double NarrowingRewards = 30;

    // Shrinking towards the common mean helps only with this many arms or more (Stein).
    private const int MinArmsToShrink = 3;

    private readonly Component[] _components = new Component[VectorsFor(arms)];
    private readonly Double4[] _means = new Double4[VectorsFor(arms)];
    private readonly Double4[] _sds = new Double4[VectorsFor(arms)];
    private readonly double _offsetDrawShare =
        posterior.Grid.Constants.OffsetDrawShare * Power(arms / 2.0, -posterior.Grid.Constants.ArmCountExponent);
    private readonly Double4[] _survival = new Double4[FilterGrid.DriftGroups];

    /// <summary>
    /// Gives each arm's normal. Durable ones are narrower than the posterior and shrunk towards each other, which earns more.
    /// </summary>
    public void DrawNormals(Rng rng, bool durable, Span<double> means, Span<double> sds)
    {
        var (centre, precision) = PickComponents(rng);
        var rewards = posterior.Shared.Rewards.Count;
        var offsetDrawShare = _offsetDrawShare + ((1 - _offsetDrawShare) * NarrowingRewards / (NarrowingRewards + rewards));
        var estimator = posterior.Noise;
        for (var index = 0; index < _components.Length; index++)
        {
            ref var component = ref _components[index];
            ref var filters = ref component.Filters;
            var idle = Of(posterior.Steps) - component.LastStep;
            var decay = FilterGrid.Decay(idle * component.LogGamma);
            var (deviation, covariance, deviationVariance) = filters.After(decay, component.Variance);
            var parts = VarianceParts.Of(
                filters.OffsetVariance, covariance, deviationVariance, component.Survival, component.FutureNoise);
            var noise = estimator.Squares(filters.Squares, component.SharedSquares, component.NoiseShare)
                * estimator.PerDegree(component.Count);
            var mean = filters.Offset + deviation;
            var variance = parts.Offset + parts.Transient;
            if (durable)
            {
                // Conditions on the offset's normal prior, which has that centre and precision.
                var kept = Double4.One / (Double4.One + (precision * noise * filters.OffsetVariance));
                mean += kept * precision * noise * (filters.OffsetVariance + covariance) * (Of(centre) - filters.Offset);
                variance = (offsetDrawShare * kept * parts.Offset) + (component.DrawShare * parts.Predictable);
                variance += posterior.IdleVariance(component.FirstStep, component.Count);
            }

            _means[index] = mean;
            _sds[index] = Vector256.Sqrt(noise * variance);
        }

        var playedMeans = MemoryMarshal.Cast<Double4, double>(_means);
        var playedSds = MemoryMarshal.Cast<Double4, double>(_sds);
        for (var arm = 0; arm < arms; arm++)
        {
            var isPlayed = ValueAt(_components[arm >> 2].Count, arm & 3) > 0;
            means[arm] = isPlayed ? playedMeans[arm] : posterior.UnplayedMean;
            sds[arm] = isPlayed ? playedSds[arm] : Math.Sqrt(posterior.UnplayedVariance);
        }
    }

    private static int VectorsFor(int arms) => (arms + Double4.Count - 1) / Double4.Count;

    /// <summary>
    /// Fills <see cref="_components"/>, and returns the normal prior that the played arms' levels suggest for each of them.
    /// </summary>
    private (double Centre, double Precision) PickComponents(Rng rng)
    {
        ref readonly var shared = ref posterior.Shared;
        var (speed, speedWeight) = PickSpeed(rng.NextDouble());
        var first = speed * FilterGrid.DriftGroups;
        var weights = posterior.DriftWeights(speed, speedWeight)[..FilterGrid.DriftGroups];
        var drifts = posterior.Grid.ByDrift;
        var survival = _survival.AsSpan(0, FilterGrid.DriftGroups);
        for (var group = 0; group < survival.Length; group++)
            survival[group] = posterior.Survival(group);

        // One quantile serves all arms, so that arms with similar weights get similar drifts.
        var quantile = rng.NextDouble();
        var average = shared.Rewards.Mean;
        var played = 0;
        var sum = 0.0;
        var squares = 0.0;
        for (var index = 0; index < arms; index++)
        {
            ref readonly var arm = ref posterior.Arm(index);
            ref var component = ref _components[index >> 2];
            var to = index & 3;
            LaneOf(ref component.Count, to) = arm.Count;
            if (arm.Count == 0)
                continue;

            var filters = ((ReadOnlySpan<ArmFilters>)arm.Filters).Slice(first, FilterGrid.DriftGroups);
            var (group, from) = PickDrift(filters, weights, quantile);
            ref readonly var own = ref filters[group];
            ref readonly var common = ref shared.Filters[first + group];
            ref readonly var drift = ref drifts[(group * Double4.Count) + from];
            var level = ValueAt(common.Level, from) + ValueAt(own.Offset, from);
            LaneOf(ref component.FirstStep, to) = arm.FirstStep;
            LaneOf(ref component.LastStep, to) = arm.LastStep;
            LaneOf(ref component.Filters.Offset, to) = level;
            LaneOf(ref component.Filters.Deviation, to) = ValueAt(own.Deviation, from);
            LaneOf(ref component.Filters.OffsetVariance, to) = ValueAt(own.OffsetVariance, from);
            LaneOf(ref component.Filters.Covariance, to) = ValueAt(own.Covariance, from);
            LaneOf(ref component.Filters.DeviationVariance, to) = ValueAt(own.DeviationVariance, from);
            LaneOf(ref component.Filters.Squares, to) = ValueAt(own.Squares, from);
            LaneOf(ref component.SharedSquares, to) = ValueAt(common.Squares, from);
            LaneOf(ref component.Survival, to) = ValueAt(survival[group], from);
            LaneOf(ref component.LogGamma, to) = drift.LogGamma;
            LaneOf(ref component.Variance, to) = drift.Variance;
            LaneOf(ref component.NoiseShare, to) = drift.NoiseShare;
            LaneOf(ref component.FutureNoise, to) = drift.FutureNoise;
            LaneOf(ref component.DrawShare, to) = drift.DrawShare;

            played++;
            sum += level - average;
            squares += (level - average) * (level - average);
        }

        if (played < MinArmsToShrink)
            return (0, 0);

        // The variance of the overall average keeps the spread above 0.
        var spread = Math.Max(0, squares - (sum * sum / played)) + (shared.Rewards.Variance / shared.Rewards.Count);
        return (average + (sum / played), posterior.Grid.Constants.Shrinkage * (played - 1) / spread);
    }

    private (int Speed, double Weight) PickSpeed(double quantile)
    {
        for (var speed = 0; ; speed++)
        {
            var weight = posterior.SpeedWeight(speed);
            if (quantile < weight || speed == FilterGrid.Speeds - 1)
                return (speed, weight);
            quantile -= weight;
        }
    }

    /// <summary>
    /// The drift at a quantile of an arm's weights, in the order of lanes and within a lane of groups. It counts the running
    /// sums that lie under the quantile, since a search would branch on what is nearly a coin toss.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Group, int Lane) PickDrift(
        ReadOnlySpan<ArmFilters> filters, ReadOnlySpan<Double4> weights, double quantile)
    {
        var lanes = Double4.Zero;
        for (var group = 0; group < FilterGrid.DriftGroups; group++)
            lanes += weights[group] * filters[group].Likelihood;

        // A shuffle gives 0 for an index that is out of range.
        var running = Vector256.Shuffle(lanes, Vector256.Create(4, 0, 1, 2));
        running += Vector256.Shuffle(running, Vector256.Create(4, 0, 1, 2));
        running += Vector256.Shuffle(running, Vector256.Create(4, 4, 0, 1));
        var threshold = Of(quantile * lanes.Total());
        var passed = 0;
        for (var group = 0; group < FilterGrid.DriftGroups; group++)
        {
            running += weights[group] * filters[group].Likelihood;
            passed += BitOperations.PopCount(Vector256.LessThan(running, threshold).ExtractMostSignificantBits());
        }

        var (lane, picked) = Math.DivRem((uint)Math.Min(passed, FilterGrid.Drifts - 1), FilterGrid.DriftGroups);
        return ((int)picked, (int)lane);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double LaneOf(ref Double4 values, int lane) =>
        ref Unsafe.Add(ref Unsafe.As<Double4, double>(ref values), lane);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double ValueAt(in Double4 values, int lane) => LaneOf(ref Unsafe.AsRef(in values), lane);

    /// <summary>The picked hypotheses of four arms, one in each lane. Where the count is 0, the rest means nothing.</summary>
    private struct Component
    {
        /// <summary>Their offsets include the shared level.</summary>
        public ArmFilters Filters;
        public Double4 SharedSquares;
        public Double4 Count;
        public Double4 FirstStep;
        public Double4 LastStep;
        public Double4 LogGamma;
        public Double4 Variance;
        public Double4 NoiseShare;
        public Double4 FutureNoise;
        public Double4 Survival;
        public Double4 DrawShare;
    }
}
