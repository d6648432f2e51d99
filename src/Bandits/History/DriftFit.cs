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
internal sealed record DriftFit(ArmSeries ArmSeries, Verdict Verdict, Interval? HalfLife, Ar1Arm Arm)
{
    private const int MinRewardsToFit = 10;
    private const int MinRewardsToRuleOutDrift = 50;
    // By how many standard errors the fit's forecasts must agree with the next rewards.
    private const double ForecastErrors = 2;

    // The kurtosis of a normal distribution.
    private const double NormalKurtosis = 3;

    public static DriftFit[] Of(ArmSeries[] arms)
    {
        var all = new RunningStatistics(arms.SelectMany(arm => arm.Rewards));
        var areCoins = arms.All(arm => arm.Rewards.All(reward => reward is 0 or 1));
        return [.. arms.AsParallel().AsOrdered().Select(arm => Of(arm, all, areCoins))];
    }

    private static DriftFit Of(ArmSeries arm, RunningStatistics all, bool areCoins)
    {
        var likelihood = arm.Count > 0 ? new Ar1Likelihood(arm) : null;
        var average = likelihood?.Average ?? all.Mean;
        var spread = likelihood?.Spread ?? 0;
        if (arm.Count >= MinRewardsToFit && spread > 0 && HalfLifeSearch.Run(arm, likelihood!) is var (fit, interval))
        {
            var drifting = Describe(arm, fit.Mean, Persistence.Of(null, fit.HalfLife), fit.Sd, fit.Noise);
            if (PredictsNextRewards(drifting, arm, average))
                return new DriftFit(arm, Verdict.Drifts, interval, drifting);
        }

        // An arm with few rewards, or a coin that never changed sides, takes its noise from all arms together.
        var effectiveCount = EffectiveCount(arm, average, spread, areCoins);
        var noise =
            arm.Count >= MinRewardsToFit && effectiveCount > 0 ? Math.Sqrt(spread / (arm.Count - 1))
            : all.Count > 1 ? all.StandardDeviation
            : 0;
        var stationary = Describe(arm, average, gamma: 1, sd: noise / Math.Sqrt(Math.Max(1, arm.Count)), noise);
        return new DriftFit(arm, effectiveCount < MinRewardsToRuleOutDrift ? Verdict.TooFew : Verdict.NoDrift, null, stationary);
    }

    // How many normal rewards would measure the variance as well as these do. Heavy tails and rare clicks lower it.
    private static double EffectiveCount(ArmSeries arm, double average, double spread, bool areCoins)
    {
        if (!(spread > 0))
            return areCoins ? 0 : arm.Count;
        var fourthPowers = arm.Rewards.Sum(reward => Math.Pow((reward - average) * (reward - average) / spread, 2));
        return Math.Min(arm.Count, NormalKurtosis / fourthPowers);
    }

    // One pair of adjacent clicks or outliers can raise a Gaussian likelihood enough to suggest drift. So the fit's forecasts
    // must also correlate with the rewards that came next, by a test that does not assume normal rewards.
    private static bool PredictsNextRewards(Ar1Arm fitted, ArmSeries arm, double average)
    {
        var belief = new Ar1Model { Arms = [fitted with { Mean = average }] }.CreateBelief();
        var sum = 0.0;
        var squares = 0.0;
        for (var i = 0; i < arm.Count; i++)
        {
            belief.Advance(arm.GapBefore(i));
            var product = (belief.Mean(0) - average) * (arm.Rewards[i] - average);
            sum = sum + product;
            squares = squares + (product * product);
            belief.Update(0, arm.Rewards[i]);
        }

        return sum > ForecastErrors * Math.Sqrt(squares);
    }

    // Rounds each parameter to about four significant figures, so that the description is easy to read.
    private static Ar1Arm Describe(ArmSeries arm, double mean, double gamma, double sd, double noise)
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
