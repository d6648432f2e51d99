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

    // Shrinking towards the common mean pays only with this many arms or more (Stein).
    private const int MinArmsToShrink = 3;

    private readonly Component[] _components = new Component[GroupsOf(arms)];
    private readonly Double4[] _means = new Double4[GroupsOf(arms)];
    private readonly Double4[] _sds = new Double4[GroupsOf(arms)];
    private readonly double _levelDraw =
        posterior.Grid.Constants.LevelDraw * Power(arms / 2.0, -posterior.Grid.Constants.Crowding);
    private readonly Double4[] _survival = new Double4[FilterGrid.DriftGroups];

    /// <summary>
    /// Gives each arm's normal. Durable ones are narrower than the posterior and shrunk towards each other, which earns more.
    /// </summary>
    public void DrawNormals(Rng rng, bool durable, Span<double> means, Span<double> sds)
    {
        var (centre, precision) = PickComponents(rng);
        var rewards = posterior.Shared.Rewards.Count;
        var levelDraw = _levelDraw + ((1 - _levelDraw) * NarrowingRewards / (NarrowingRewards + rewards));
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
            var variance = parts.Lasting + parts.Transient;
            if (durable)
            {
                // Conditions on the offset's normal prior, which has that centre and precision.
                var kept = Double4.One / (Double4.One + (precision * noise * filters.OffsetVariance));
                mean += kept * precision * noise * (filters.OffsetVariance + covariance) * (Of(centre) - filters.Offset);
                variance = (levelDraw * kept * parts.Lasting) + (component.Draw * parts.Predictable);
                variance += posterior.NeglectVariance(component.FirstStep, component.Count);
            }

            _means[index] = mean;
            _sds[index] = Vector256.Sqrt(noise * variance);
        }

        var playedMeans = MemoryMarshal.Cast<Double4, double>(_means);
        var playedSds = MemoryMarshal.Cast<Double4, double>(_sds);
        for (var arm = 0; arm < arms; arm++)
        {
            var isPlayed = Get(_components[arm >> 2].Count, arm & 3) > 0;
            means[arm] = isPlayed ? playedMeans[arm] : posterior.UnplayedMean;
            sds[arm] = isPlayed ? playedSds[arm] : Math.Sqrt(posterior.UnplayedVariance);
        }
    }

    private static int GroupsOf(int arms) => (arms + Double4.Count - 1) / Double4.Count;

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

        // One quantile serves all arms, so that arms with like weights get like drifts.
        var quantile = rng.NextDouble();
        var average = shared.Rewards.Average;
        var played = 0;
        var sum = 0.0;
        var squares = 0.0;
        for (var index = 0; index < arms; index++)
        {
            ref readonly var arm = ref posterior.Arm(index);
            ref var component = ref _components[index >> 2];
            var to = index & 3;
            Lane(ref component.Count, to) = arm.Count;
            if (arm.Count == 0)
                continue;

            var filters = ((ReadOnlySpan<ArmFilters>)arm.Filters).Slice(first, FilterGrid.DriftGroups);
            var (group, from) = PickDrift(filters, weights, quantile);
            ref readonly var own = ref filters[group];
            ref readonly var common = ref shared.Filters[first + group];
            ref readonly var drift = ref drifts[(group * Double4.Count) + from];
            var level = Get(common.Level, from) + Get(own.Offset, from);
            Lane(ref component.FirstStep, to) = arm.FirstStep;
            Lane(ref component.LastStep, to) = arm.LastStep;
            Lane(ref component.Filters.Offset, to) = level;
            Lane(ref component.Filters.Deviation, to) = Get(own.Deviation, from);
            Lane(ref component.Filters.OffsetVariance, to) = Get(own.OffsetVariance, from);
            Lane(ref component.Filters.Covariance, to) = Get(own.Covariance, from);
            Lane(ref component.Filters.DeviationVariance, to) = Get(own.DeviationVariance, from);
            Lane(ref component.Filters.Squares, to) = Get(own.Squares, from);
            Lane(ref component.SharedSquares, to) = Get(common.Squares, from);
            Lane(ref component.Survival, to) = Get(survival[group], from);
            Lane(ref component.LogGamma, to) = drift.LogGamma;
            Lane(ref component.Variance, to) = drift.Variance;
            Lane(ref component.NoiseShare, to) = drift.NoiseShare;
            Lane(ref component.FutureNoise, to) = drift.FutureNoise;
            Lane(ref component.Draw, to) = drift.Draw;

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
    private static ref double Lane(ref Double4 values, int lane) =>
        ref Unsafe.Add(ref Unsafe.As<Double4, double>(ref values), lane);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Get(in Double4 values, int lane) => Lane(ref Unsafe.AsRef(in values), lane);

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
        public Double4 Draw;
    }
}
