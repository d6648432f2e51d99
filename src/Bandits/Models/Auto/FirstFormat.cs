using System.Runtime.InteropServices;
using static PsOrleans.Bandits.VectorMath;

namespace PsOrleans.Bandits;

/// <summary>
/// Converts the states in which the first release stored <c>auto</c>: for each arm a bank of 96 filters, with no shared level.
/// Every filter of the new state starts from that bank's mean and variance, and each drift inherits the weights of the old
/// drifts that are nearest to it.
/// </summary>
internal static class FirstFormat
{
    private const int Summaries = 8;
    private const int Fields = 8;
    private const int Hypotheses = 96;

    // The share of the weight that is spread by the prior, so that no drift is ruled out.
    private const double PriorShare = 0.001;

    // The old prior for an arm gave the other arms' weights up to this share, once there were well over this many rewards.
    private const double OthersShare = 0.5;
    private const double PriorRewards = 10;

    // An old drift of less strength than this counts as none, since rewards cannot show it. See DriftFamily.
    private const double MinVisibleStrength = 0.3;

    // A hypothesis was a half-life, in the unit of the agent's clock, and the deviation's share of a reward's variance.
    private static readonly double[] HalfLives = [0.5, 1.5, 4, 10, 25, 70, 200, 800, 5_000, 50_000, 1e6, 3e7];
    private static readonly double[] Shares = [1e-4, 0.003, 0.03, 0.15, 0.4, 0.7, 0.9, 0.99];

    /// <summary>Returns the states as of the latest of the arms' times. An arm with no reward gets none.</summary>
    /// <param name="arms">Each arm's stored numbers, or null, and the time to which they had drifted.</param>
    /// <param name="firstTime">About when the agent had its first reward. It sets the pace, and need not be exact.</param>
    public static (double[] Shared, double[]?[] Arms) Convert(
        IReadOnlyList<(double[]? State, double Time)> arms, double firstTime)
    {
        var banks = arms.Select(arm => arm.State is [> 0, ..] ? new FilterBank(arm.State, arm.Time) : null).ToList();
        var played = banks.OfType<FilterBank>().ToList();
        var shared = new double[AutoShared.Size];
        if (played.Count == 0)
            return (shared, new double[]?[arms.Count]);

        var now = played.Max(bank => bank.Time);
        var grid = FilterGrid.For(default);
        FillShared(ref AutoShared.Over(shared), played, grid, Math.Min(firstTime, now), now);
        return (shared, [.. banks.Select(bank => bank is null ? null : Convert(bank, played, shared, grid, now))]);
    }

    private static void FillShared(ref AutoShared shared, List<FilterBank> banks, FilterGrid grid, double firstTime, double now)
    {
        var all = banks.Aggregate(default(RunningMoments), (sum, bank) => sum.Merge(bank.Rewards));
        shared.Rewards = new RewardSummary
        {
            Moments = all,
            FourthPowers = banks.Sum(bank => bank.FourthPowers),
            Lowest = banks.Min(bank => bank.Lowest),
            Highest = banks.Max(bank => bank.Highest),
        };
        shared.Clock = RewardClock.After(all.Count, firstTime, now);
        shared.DegreesOfFreedom = banks.Sum(bank => bank.DegreesOfFreedom);
        shared.WithinArmSquares = banks.Sum(bank => bank.Rewards.Spread);
        shared.ResidualSquares = banks.Sum(bank => bank.ResidualSquares);
        for (var group = 0; group < FilterGrid.Groups; group++)
        {
            shared.Filters[group].Weight = grid.Prior[group];
            shared.Filters[group].Squares = Of(shared.ResidualSquares) / InnovationVariance(grid, group % FilterGrid.DriftGroups);
        }
    }

    private static double[] Convert(FilterBank bank, List<FilterBank> banks, double[] sharedState, FilterGrid grid, double now)
    {
        ref readonly var shared = ref AutoShared.Over(sharedState);
        var weights = Posterior(bank, banks, shared.Rewards.Count);
        var (mean, variance) = bank.Moments(weights, now, shared.Rewards.Variance);
        var likelihoods = Likelihoods(weights, grid, shared.Clock.TimePerStep);
        var estimator = new NoiseEstimator(shared, grid.Constants);

        var state = new double[AutoArm.Size];
        ref var arm = ref AutoArm.Over(state);
        arm.Rewards = bank.Rewards;
        arm.LastStep = shared.Clock.Steps;
        arm.LastWeighedStep = shared.Clock.Steps;
        for (var group = 0; group < FilterGrid.Groups; group++)
        {
            var drifts = group % FilterGrid.DriftGroups;
            var squares = Of(bank.ResidualSquares) / InnovationVariance(grid, drifts);
            var noise = estimator.Squares(squares, shared.Filters[group].Squares, grid.NoiseShare[drifts])
                * estimator.PerDegree(Of(arm.Count));

            // As after one observation of the current mean, under a flat prior on the offset.
            arm.Filters[group] = new ArmFilters
            {
                Offset = Of(mean),
                OffsetVariance = grid.Variance[drifts] + (Of(variance) / noise),
                Covariance = -grid.Variance[drifts],
                DeviationVariance = grid.Variance[drifts],
                Squares = squares,
                Likelihood = likelihoods[drifts],
            };
        }

        return state;
    }

    /// <summary>The steady variance of a prediction's error, for an arm that is played at every step.</summary>
    private static Double4 InnovationVariance(FilterGrid grid, int drifts) =>
        grid.FutureNoise[drifts] + (grid.Gamma[drifts] * grid.Gamma[drifts]);

    /// <summary>An arm's weights as they were read: its own, times a prior that was half the other arms' weights.</summary>
    private static double[] Posterior(FilterBank bank, List<FilterBank> banks, double rewards)
    {
        var perReward = OthersShare / (rewards + PriorRewards);
        var flat = (1 - (perReward * (rewards - bank.Rewards.Count))) / Hypotheses;
        var weights = new double[Hypotheses];
        for (var index = 0; index < Hypotheses; index++)
        {
            var ofOthers = banks.Sum(other => other == bank ? 0 : other.Weight(index) * other.Rewards.Count);
            weights[index] = bank.Weight(index) * (flat + (perReward * ofOthers));
        }

        var total = weights.Sum();
        return Array.ConvertAll(weights, weight => weight / total);
    }

    /// <summary>The likelihoods that turn the new prior into the old weights, each moved to the nearest new drift.</summary>
    private static Double4[] Likelihoods(double[] weights, FilterGrid grid, double timePerStep)
    {
        var logGammas = MemoryMarshal.Cast<Double4, double>(grid.LogGamma).ToArray();
        var variances = MemoryMarshal.Cast<Double4, double>(grid.Variance).ToArray();
        var moved = new double[FilterGrid.Drifts];
        for (var index = 0; index < Hypotheses; index++)
        {
            var halfLife = HalfLives[index / Shares.Length] / timePerStep;
            var share = Shares[index % Shares.Length];
            var variance = share / (1 - share);
            double Distance(int drift) =>
                Math.Abs(Math.Log(-Ln2 / logGammas[drift] / halfLife)) + Math.Abs(Math.Log(variances[drift] / variance));
            var isVisible = halfLife * variance >= MinVisibleStrength;
            moved[isVisible ? Enumerable.Range(1, FilterGrid.Drifts - 1).MinBy(Distance) : 0] += weights[index];
        }

        return [.. MemoryMarshal.Cast<double, Double4>(moved).ToArray()
            .Select((weight, drifts) => (weight * grid.SpeedPrior[0] / grid.Prior[drifts] * (1 - PriorShare)) + Of(PriorShare))];
    }

    private enum StoredField
    {
        Level,
        Deviation,
        LevelVariance,
        Covariance,
        DeviationVariance,
        Squares,
        Weight = 7,
    }

    /// <summary>
    /// One arm's stored numbers: eight summaries, and then for every four hypotheses eight fields of four numbers each.
    /// Variances are in units of a scale, which the sum of squares estimates.
    /// </summary>
    private sealed class FilterBank(double[] state, double time)
    {
        public double Time => time;

        public RunningMoments Rewards => new(state[0], state[1], state[2]);

        public double DegreesOfFreedom => Math.Max(0, Rewards.Count - 1);

        public double FourthPowers => state[3];

        public double ResidualSquares => state[5];

        public double Lowest => state[6];

        public double Highest => state[7];

        public double Weight(int index) => Read(index, StoredField.Weight);

        /// <summary>The mixture's mean at a time, and its variance as <see cref="AutoMoments"/> would give it.</summary>
        public (double Mean, double Variance) Moments(double[] weights, double now, double rewardVariance)
        {
            var filters = Enumerable.Range(0, Hypotheses).Select(index => Filter(index, now, rewardVariance)).ToList();
            var mean = filters.Zip(weights, (filter, weight) => weight * filter.Mean).Sum();
            var sd = filters.Zip(weights, (filter, weight) => weight * double.Hypot(filter.Sd, filter.Mean - mean)).Sum();
            return (mean, sd * sd);
        }

        private (double Mean, double Sd) Filter(int index, double now, double rewardVariance)
        {
            var decay = Power(0.5, (now - time) / HalfLives[index / Shares.Length]);
            var share = Shares[index % Shares.Length];
            var level = Read(index, StoredField.Level);
            var deviation = Read(index, StoredField.Deviation) * decay;
            var levelVariance = Read(index, StoredField.LevelVariance);
            var covariance = Read(index, StoredField.Covariance) * decay;
            var deviationVariance = share + (decay * decay * (Read(index, StoredField.DeviationVariance) - share));
            var scale = (rewardVariance + Read(index, StoredField.Squares)) / (1 + DegreesOfFreedom);
            return (level + deviation, Math.Sqrt(scale * Math.Max(0, levelVariance + (2 * covariance) + deviationVariance)));
        }

        private double Read(int index, StoredField field) =>
            state[Summaries + (((index / 4 * Fields) + (int)field) * 4) + (index % 4)];
    }
}
