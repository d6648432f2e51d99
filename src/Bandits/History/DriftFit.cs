using MathNet.Numerics.RootFinding;
using MathNet.Numerics.Statistics;

namespace PsOrleans.Bandits;

/// <summary>What an arm's rewards say of its drift.</summary>
internal enum Verdict
{
    Drifts,
    NoDrift,
    TooFew,
}

/// <summary>An estimate with its 95% interval, whose upper end may be infinite.</summary>
internal sealed record Interval(double Estimate, double Low, double High)
{
    public Interval Times(double factor) => new(Estimate * factor, Low * factor, High * factor);
}

/// <summary>An arm fitted by maximum likelihood. It has a half-life, in steps, only if it drifts.</summary>
internal sealed record DriftFit(Sightings Sightings, Verdict Verdict, Interval? HalfLife, Ar1Arm Arm)
{
    private const int FewestToFit = 10;
    private const int FewestToRuleOut = 50;
    private const double ShortestHalfLife = 0.1;

    // χ² at 95% with one degree of freedom.
    private const double IntervalDrop = 3.841;

    // Of simulated arms that do not drift, fewer than one in a hundred reach this.
    private const double EnoughEvidence = 8;

    public static DriftFit[] Of(Sightings[] arms)
    {
        var all = new RunningStatistics(arms.SelectMany(arm => arm.Rewards));
        var areCoins = arms.All(arm => arm.Rewards.All(reward => reward is 0 or 1));
        return [.. arms.AsParallel().AsOrdered().Select(arm => Of(arm, all, areCoins))];
    }

    private static DriftFit Of(Sightings arm, RunningStatistics all, bool areCoins)
    {
        var likelihood = arm.Count > 0 ? new Ar1Likelihood(arm) : null;
        var (average, spread) = (likelihood?.Average ?? all.Mean, likelihood?.Spread ?? 0);
        if (arm.Count >= FewestToFit && spread > 0 && Search(arm, likelihood!) is var (fit, interval))
        {
            var drifting = Describe(arm, fit.Mean, Persistence.Of(null, fit.HalfLife), fit.Sd, fit.Noise);
            if (Foresees(drifting, arm, average))
                return new DriftFit(arm, Verdict.Drifts, interval, drifting);
        }

        // Heavy tails and rare clicks make rewards worth fewer normal ones. A coin that never changed sides shows no spread
        // of its own, and takes that of all arms, as an arm with few rewards does.
        var worth =
            spread > 0
                ? Math.Min(
                    arm.Count,
                    3 / arm.Rewards.Sum(reward => Math.Pow((reward - average) * (reward - average) / spread, 2)))
            : areCoins ? 0
            : arm.Count;
        var noise =
            arm.Count >= FewestToFit && worth > 0 ? Math.Sqrt(spread / (arm.Count - 1))
            : all.Count > 1 ? all.StandardDeviation
            : 0;
        var still = Describe(arm, average, gamma: 1, sd: noise / Math.Sqrt(Math.Max(1, arm.Count)), noise);
        return new DriftFit(arm, worth < FewestToRuleOut ? Verdict.TooFew : Verdict.NoDrift, null, still);
    }

    // A Gaussian likelihood can be won by one pair of adjacent clicks or outliers. So the fit's forecasts must also agree
    // with what came next, by two standard errors that are taken from those very products.
    private static bool Foresees(Ar1Arm fitted, Sightings arm, double average)
    {
        var (belief, sum, squares) = (new Ar1Model { Arms = [fitted with { Mean = average }] }.CreateBelief(), 0.0, 0.0);
        for (var i = 0; i < arm.Count; i++)
        {
            belief.Advance(arm.GapBefore(i));
            var product = (belief.Mean(0) - average) * (arm.Rewards[i] - average);
            (sum, squares) = (sum + product, squares + (product * product));
            belief.Update(0, arm.Rewards[i]);
        }

        return sum > 2 * Math.Sqrt(squares);
    }

    // The interval holds the half-lives whose profile likelihood is near the best. All searching is in their logarithm.
    private static (Ar1Fit Fit, Interval Interval)? Search(Sightings arm, Ar1Likelihood likelihood)
    {
        var (first, last) = (Math.Log(ShortestHalfLife), Math.Log(10.0 * (arm.Steps[^1] - arm.Steps[0])));
        var count = (int)Math.Ceiling(last - first) + 1;
        var grid = Enumerable.Range(0, count).Select(place => double.Lerp(first, last, place / (count - 1.0))).ToArray();
        var rough = Array.ConvertAll(grid, log => likelihood.At(Math.Exp(log), passes: 2).Evidence);
        var top = Array.IndexOf(rough, rough.Max());
        if (rough[top] < EnoughEvidence / 2)
            return null;

        double Evidence(double log) => likelihood.At(Math.Exp(log), passes: 3).Evidence;
        var peak = Peak(Evidence, grid[Math.Max(top - 1, 0)], grid[Math.Min(top + 1, count - 1)]);
        var fit = likelihood.At(Math.Exp(peak), passes: 4);
        if (fit.Evidence < EnoughEvidence)
            return null;

        // The root of the drop is nearly straight, so its crossing is soon found.
        var best = Evidence(peak);
        double Beyond(double log) => Math.Sqrt(Math.Max(0, best - Evidence(log))) - Math.Sqrt(IntervalDrop);
        double? End(IEnumerable<int> outwards)
        {
            var places = outwards.ToList();
            var within = places.FindLastIndex(place => rough[place] > best - IntervalDrop);
            var inside = within < 0 ? peak : grid[places[within]];
            if (within + 1 == places.Count)
                return null;
            var outside = grid[places[within + 1]];
            return Math.Exp(
                Brent.TryFindRoot(Beyond, Math.Min(inside, outside), Math.Max(inside, outside), 0.01, 30, out var end)
                    ? end
                    : outside);
        }

        var places = Enumerable.Range(0, count).ToList();
        var (low, high) = (
            End(places.Where(place => grid[place] < peak).Reverse()),
            End(places.Where(place => grid[place] > peak)));
        return (fit, new Interval(fit.HalfLife, low ?? 0, high ?? double.PositiveInfinity));
    }

    // Golden sections, until the two inner points are as good as each other to well within chance.
    private static double Peak(Func<double, double> height, double low, double high)
    {
        const double Section = 0.381966;
        var (left, right) = (double.Lerp(low, high, Section), double.Lerp(high, low, Section));
        var (atLeft, atRight) = (height(left), height(right));
        while (high - low > 0.01 || (high - low > 1e-5 && Math.Abs(atLeft - atRight) > 0.01))
        {
            if (atLeft < atRight)
            {
                (low, left, atLeft, right) = (left, right, atRight, double.Lerp(high, left, Section));
                atRight = height(right);
            }
            else
            {
                (high, right, atRight, left) = (right, left, atLeft, double.Lerp(low, right, Section));
                atLeft = height(left);
            }
        }

        return atLeft < atRight ? right : left;
    }

    // To about four figures of what matters, so that the description can be read.
    private static Ar1Arm Describe(Sightings arm, double mean, double gamma, double sd, double noise)
    {
        static double Round(double value, double size) => size is >= 1e-11 and < 1e3
            ? Math.Round(value, 3 - (int)Math.Floor(Math.Log10(size)))
            : size >= 1e3 ? Math.Round(value) : value;
        return new Ar1Arm
        {
            Name = arm.Name,
            Mean = Math.Clamp(Round(mean, double.Hypot(sd, noise)), -Limits.Reward, Limits.Reward),
            Gamma = Round(gamma, 1 - gamma),
            Sd = Math.Min(Round(sd, sd), Limits.Reward),
            Noise = Math.Min(Round(noise, Math.Max(noise, sd / 1000)), Limits.Reward),
        };
    }
}
