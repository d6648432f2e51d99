using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static PsOrleans.Bandits.VectorMath;

namespace PsOrleans.Bandits;

/// <summary>The best AR(1) arm of one half-life, and twice its gain in log likelihood over an arm that does not drift.</summary>
internal readonly record struct Ar1Fit(double HalfLife, double Evidence, double Mean, double Sd, double Noise);

/// <summary>
/// The Gaussian likelihood of an arm's rewards. The mean and the scale have closed forms, which leaves drift's share of the
/// variance to search for: sixteen shares in each pass over the rewards, on an ever finer grid.
/// </summary>
internal sealed class Ar1Likelihood
{
    private const int Shares = 16;
    private const double MaxLogit = 16;

    // The correlation over gaps shorter than this is tabulated.
    private const int TabulatedGaps = 256;

    // One logarithm serves the product of this many variances, which cannot underflow.
    private const int VariancesPerLog = 16;

    // Keeps the logarithm of a perfect fit finite.
    private const double MinSquares = 1e-300;

    private readonly ArmSeries _arm;

    // A share is of the variance of a reward that is the mean of this many plays. Others have more or less noise.
    private readonly double _usualPlays;
    private readonly double _logNoiseFactors;
    private readonly double? _knownNoiseVariance;

    /// <param name="arm">At least one reward.</param>
    /// <param name="knownNoiseVariance">The variance of one play's noise, if it need not be estimated.</param>
    public Ar1Likelihood(ArmSeries arm, double? knownNoiseVariance = null)
    {
        _arm = arm;
        _usualPlays = arm.Plays / arm.Count;
        _logNoiseFactors = arm.Counts?.Sum(plays => Math.Log(_usualPlays / plays)) ?? 0;
        _knownNoiseVariance = knownNoiseVariance / _usualPlays;
        Average = arm.Average;
        Spread = arm.Rewards.Select((reward, i) => arm.PlaysAt(i) * (reward - Average) * (reward - Average)).Sum();
    }

    public double Average { get; }

    /// <summary>The squared deviations from the average, each weighted by its plays.</summary>
    public double Spread { get; }

    /// <param name="halfLife">The half-life.</param>
    /// <param name="passes">How many times to refine the grid of shares.</param>
    public Ar1Fit At(double halfLife, int passes)
    {
        var centre = 0.0;
        var spacing = 2 * MaxLogit / (Shares - 1);
        for (var pass = 1; ; pass++, spacing *= 2.0 / (Shares - 1))
        {
            double Logit(double index) => centre + (spacing * (index - ((Shares - 1) / 2.0)));
            var fits = Filter(halfLife, [.. Enumerable.Range(0, Shares).Select(index => Sigmoid.Of(Logit(index)))]);
            var best = Enumerable.Range(0, Shares).MaxBy(index => fits[index].Evidence);
            if (pass < passes)
            {
                centre = Logit(Math.Clamp(best, 1, Shares - 2));
                continue;
            }

            return Interpolate(fits, best);
        }
    }

    // The best fit, with the evidence at the top of the parabola through it and its neighbours.
    private static Ar1Fit Interpolate(Ar1Fit[] fits, int best)
    {
        if (best is 0 or Shares - 1)
            return fits[best];
        var left = fits[best - 1].Evidence;
        var middle = fits[best].Evidence;
        var right = fits[best + 1].Evidence;
        var curvature = (2 * middle) - left - right;
        var rise = curvature > 0 ? (right - left) * (right - left) / (8 * curvature) : 0;
        return fits[best] with { Evidence = middle + rise };
    }

    // One Kalman filter for each share, run on the rewards and on a constant 1. The mean is the regression of the first's
    // innovations on the second's.
    private Ar1Fit[] Filter(double halfLife, double[] shares)
    {
        var filters = new State[Shares / Double4.Count];
        for (var i = 0; i < filters.Length; i++)
            filters[i] = new State { Share = Vector256.Create(shares, i * Double4.Count), Product = Double4.One };
        var keptOver = Enumerable.Range(0, TabulatedGaps).Select(gap => Math.Pow(0.5, gap / halfLife)).ToArray();

        var rewards = _arm.Rewards;
        for (var index = 0; index < rewards.Length; index++)
        {
            var gap = _arm.GapBefore(index);
            var keptOverGap = gap < keptOver.Length ? keptOver[gap] : Math.Pow(0.5, gap / halfLife);
            var kept = index == 0 ? 0 : keptOverGap;
            var reward = Of(rewards[index] - Average);
            var lost = (1 - kept) * (1 + kept);
            var noiseFactor = _arm.Counts is { } counts ? _usualPlays / counts[index] : 1;
            foreach (ref var filter in filters.AsSpan())
                filter.Step(kept, lost, reward, noiseFactor, takesLog: index % VariancesPerLog == VariancesPerLog - 1);
        }

        return [.. filters.SelectMany(filter => Enumerable.Range(0, Double4.Count).Select(lane => Read(filter, lane, halfLife)))];
    }

    private Ar1Fit Read(in State filter, int lane, double halfLife)
    {
        var shift = filter.Cross[lane] / filter.Ones[lane];
        var share = filter.Share[lane];
        var count = _arm.Count;
        var squares = Math.Max(filter.Squares[lane] - (shift * filter.Cross[lane]), MinSquares);
        var stationarySquares = Spread / _usualPlays;

        // The scale is the variance of drift and noise together. With known noise, the share sets it.
        var scale = _knownNoiseVariance / (1 - share) ?? squares / count;
        var gain = _knownNoiseVariance is { } noise
            ? (stationarySquares / noise) - (squares / scale) + (count * Math.Log(1 - share))
            : count * Math.Log(stationarySquares / squares);
        var evidence = gain + _logNoiseFactors - filter.LogProduct[lane] - Math.Log(filter.Product[lane]);
        return new Ar1Fit(
            halfLife, evidence, Average + shift, Math.Sqrt(share * scale), Math.Sqrt((1 - share) * scale * _usualPlays));
    }

    private struct State
    {
        public Double4 Share;
        public Double4 Variance;
        public Double4 RewardMean;
        public Double4 OneMean;
        public Double4 Squares;
        public Double4 Cross;
        public Double4 Ones;
        public Double4 Product;
        public Double4 LogProduct;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Step(double kept, double lost, Double4 reward, double noiseFactor, bool takesLog)
        {
            var predicted = (Variance * (kept * kept)) + (Share * lost);
            var noise = (Double4.One - Share) * noiseFactor;
            var precision = Double4.One / (predicted + noise);
            var rewardInnovation = reward - (RewardMean * kept);
            var oneInnovation = Double4.One - (OneMean * kept);
            var gain = predicted * precision;
            RewardMean = (RewardMean * kept) + (gain * rewardInnovation);
            OneMean = (OneMean * kept) + (gain * oneInnovation);
            Variance = gain * noise;
            Squares += rewardInnovation * rewardInnovation * precision;
            Cross += rewardInnovation * oneInnovation * precision;
            Ones += oneInnovation * oneInnovation * precision;

            Product *= predicted + noise;
            if (takesLog)
            {
                LogProduct += Log(Product);
                Product = Double4.One;
            }
        }
    }
}
