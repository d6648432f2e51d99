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
    private const double WidestLogit = 16;

    private readonly Sightings _arm;

    public Ar1Likelihood(Sightings arm)
    {
        _arm = arm;
        Average = arm.Rewards[0] + arm.Rewards.Average(reward => reward - arm.Rewards[0]);
        Spread = arm.Rewards.Sum(reward => (reward - Average) * (reward - Average));
    }

    public double Average { get; }

    public double Spread { get; }

    /// <param name="halfLife">The half-life.</param>
    /// <param name="passes">How many times to refine the grid of shares.</param>
    public Ar1Fit At(double halfLife, int passes)
    {
        var (centre, spacing) = (0.0, 2 * WidestLogit / (Shares - 1));
        for (var pass = 1; ; pass++, spacing *= 2.0 / (Shares - 1))
        {
            double Logit(double place) => centre + (spacing * (place - ((Shares - 1) / 2.0)));
            var fits = Filter(halfLife, [.. Enumerable.Range(0, Shares).Select(place => Sigmoid.Of(Logit(place)))]);
            var best = Enumerable.Range(0, Shares).MaxBy(place => fits[place].Evidence);
            if (pass < passes)
            {
                centre = Logit(Math.Clamp(best, 1, Shares - 2));
                continue;
            }

            // The top of the parabola through the best share and its neighbours.
            var (left, middle, right) = (
                fits[Math.Max(best - 1, 0)].Evidence,
                fits[best].Evidence,
                fits[Math.Min(best + 1, Shares - 1)].Evidence);
            var bend = (2 * middle) - left - right;
            var rise = best is > 0 and < Shares - 1 && bend > 0 ? (right - left) * (right - left) / (8 * bend) : 0;
            return fits[best] with { Evidence = middle + rise };
        }
    }

    // One Kalman filter for each share, run on the rewards and on a constant 1. The mean is the regression of the first's
    // innovations on the second's.
    private Ar1Fit[] Filter(double halfLife, double[] shares)
    {
        var filters = new State[Shares / Four.Count];
        for (var i = 0; i < filters.Length; i++)
            filters[i] = new State { Share = Vector256.Create(shares, i * Four.Count), Product = Four.One };
        var keptOver = Enumerable.Range(0, 256).Select(gap => Math.Pow(0.5, gap / halfLife)).ToArray();

        var rewards = _arm.Rewards;
        for (var index = 0; index < rewards.Length; index++)
        {
            var gap = _arm.GapBefore(index);
            var kept = index == 0 ? 0 : gap < keptOver.Length ? keptOver[gap] : Math.Pow(0.5, gap / halfLife);
            var (reward, lost) = (Of(rewards[index] - Average), (1 - kept) * (1 + kept));
            foreach (ref var filter in filters.AsSpan())
                filter.Step(kept, lost, reward, flushes: index % 16 == 15);
        }

        return [.. Enumerable.Range(0, Shares).Select(place => Read(filters[place / Four.Count], place % Four.Count, halfLife))];
    }

    private Ar1Fit Read(in State filter, int lane, double halfLife)
    {
        var (shift, share, count) = (filter.Cross[lane] / filter.Ones[lane], filter.Share[lane], _arm.Count);
        var squares = Math.Max(filter.Squares[lane] - (shift * filter.Cross[lane]), 1e-300);
        var evidence = (count * Math.Log(Spread / squares)) - filter.LogProduct[lane] - Math.Log(filter.Product[lane]);
        return new Ar1Fit(
            halfLife,
            evidence,
            Average + shift,
            Math.Sqrt(share * squares / count),
            Math.Sqrt((1 - share) * squares / count));
    }

    private struct State
    {
        public Four Share;
        public Four Variance;
        public Four ForRewards;
        public Four ForOnes;
        public Four Squares;
        public Four Cross;
        public Four Ones;
        public Four Product;
        public Four LogProduct;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Step(double kept, double lost, Four reward, bool flushes)
        {
            var (before, noise) = ((Variance * (kept * kept)) + (Share * lost), Four.One - Share);
            var precision = Four.One / (before + noise);
            var (ofReward, ofOne, gain) = (reward - (ForRewards * kept), Four.One - (ForOnes * kept), before * precision);
            (ForRewards, ForOnes, Variance) = (
                (ForRewards * kept) + (gain * ofReward),
                (ForOnes * kept) + (gain * ofOne),
                gain * noise);
            Squares += ofReward * ofReward * precision;
            Cross += ofReward * ofOne * precision;
            Ones += ofOne * ofOne * precision;

            // One logarithm serves sixteen variances, whose product cannot underflow.
            Product *= before + noise;
            if (flushes)
                (LogProduct, Product) = (LogProduct + Log(Product), Four.One);
        }
    }
}
