using MathNet.Numerics.Statistics;

namespace PsOrleans.Bandits;

/// <summary>Decides for each arm of a file whether it drifts, and describes it.</summary>
internal sealed class DriftFitter(ArmSeries[] arms)
{
    private const int MinRewardsToFit = 10;
    private const int MinRewardsToRuleOutDrift = 50;

    // Of simulated arms that do not drift, fewer than one in a hundred reach this evidence.
    private const double EnoughEvidence = 8;

    // By how many standard errors the fit's forecasts must agree with the next rewards.
    private const double ForecastErrors = 2;

    // With more arms than this, both thresholds rise, so that false drift stays rare in a whole file.
    private const double FewArms = 3;

    // Totals of clicks are joined until each is expected to hold this many, which makes it nearly normal.
    private const double MinClicksPerTotal = 10;
    private const int MinTotalsToFit = 3;

    // Noise that is this many times smaller than the drift is rounded no more finely.
    private const double MaxSdOverRoundedNoise = 1000;

    private readonly RunningStatistics _all = new(arms.SelectMany(arm => arm.Rewards));

    private readonly double _logOfArms = Math.Log(Math.Max(1, arms.Count(arm => arm.Count >= MinTotalsToFit) / FewArms));

    /// <summary>Whether every play earned 0 or 1.</summary>
    public required bool IsBinary { get; init; }

    /// <summary>Whether the order of the rewards means nothing, so that they cannot show drift.</summary>
    public bool IsUnordered { get; init; }

    /// <summary>For totals, the noise of a play over all arms.</summary>
    public double? NoiseOfTotals { get; init; }

    private double MinEvidence => EnoughEvidence + (2 * _logOfArms);

    private double MinForecastErrors => Math.Sqrt((ForecastErrors * ForecastErrors) + _logOfArms);

    public DriftFit[] FitAll(Action<double>? progress)
    {
        var done = 0L;
        return
        [
            .. arms.AsParallel().AsOrdered().Select(arm =>
            {
                var fit = arm.Counts is not null && IsBinary && arm.Count > 0 ? FitClickTotals(arm) : Fit(arm);
                progress?.Invoke((double)Interlocked.Add(ref done, arm.Count) / _all.Count);
                return fit;
            }),
        ];
    }

    // One pair of adjacent clicks or outliers can raise a Gaussian likelihood enough to suggest drift. So the fit's forecasts
    // must also correlate with the rewards that came next, by a test that does not assume normal rewards.
    private bool PredictsNextRewards(Ar1Arm fitted, ArmSeries arm, double average)
    {
        var belief = new Ar1Model { Arms = [fitted with { Mean = average }] }.CreateBelief();
        var sum = 0.0;
        var squares = 0.0;
        for (var i = 0; i < arm.Count; i++)
        {
            belief.Advance(arm.GapBefore(i));
            var product = arm.PlaysAt(i) * (belief.Mean(0) - average) * (arm.Rewards[i] - average);
            sum += product;
            squares += product * product;
            belief.UpdateTotal(0, (long)arm.PlaysAt(i), arm.Rewards[i], spread: 0);
        }

        return sum > MinForecastErrors * Math.Sqrt(squares);
    }

    private static Ar1Arm Describe(ArmSeries arm, Ar1Fit fit) =>
        Describe(arm, fit.Mean, Persistence.Of(null, fit.HalfLife), fit.Sd, fit.Noise);

    private static Ar1Arm DescribeStationary(ArmSeries arm, double average, double noise) =>
        Describe(arm, average, gamma: 1, sd: noise / Math.Sqrt(Math.Max(1, arm.Plays)), noise);

    // Rounds each parameter to about four significant figures, so that the description is easy to read.
    private static Ar1Arm Describe(ArmSeries arm, double mean, double gamma, double sd, double noise)
    {
        var noiseOfStep = arm.Count > 0 ? noise / Math.Sqrt(arm.Plays / arm.Count) : noise;
        return new Ar1Arm
        {
            Name = arm.Name,
            Mean = Math.Clamp(Numbers.Round(mean, double.Hypot(sd, noiseOfStep)), -Limits.Reward, Limits.Reward),
            Gamma = Numbers.Round(gamma, 1 - gamma),
            Sd = Math.Min(Numbers.Round(sd, sd), Limits.Reward),
            Noise = Math.Min(Numbers.Round(noise, Math.Max(noise, sd / MaxSdOverRoundedNoise)), Limits.Reward),
        };
    }

    // The noise of clicks follows from their rate, so a few large totals can show drift.
    private DriftFit FitClickTotals(ArmSeries arm)
    {
        var rate = Math.Clamp(arm.Average, 0, 1);
        var variance = rate * (1 - rate);
        var merged = arm.Merged(minPlays: MinClicksPerTotal / variance);
        var canTell = merged.Count >= MinTotalsToFit && !IsUnordered;
        if (canTell && HalfLifeSearch.Run(merged, new Ar1Likelihood(merged, variance), MinEvidence) is var (fit, interval))
            return new DriftFit(arm, Verdict.Drifts, interval, Describe(arm, fit));

        var stationary = DescribeStationary(arm, rate, variance > 0 ? Math.Sqrt(variance) : NoiseOfTotals!.Value);
        return new DriftFit(arm, canTell ? Verdict.NoDrift : Verdict.TooFew, null, stationary);
    }

    private DriftFit Fit(ArmSeries arm)
    {
        var likelihood = arm.Count > 0 ? new Ar1Likelihood(arm) : null;
        var average = likelihood?.Average ?? _all.Mean;
        var spread = likelihood?.Spread ?? 0;
        var canFit = arm.Count >= MinRewardsToFit && spread > 0 && !IsUnordered;
        if (canFit && HalfLifeSearch.Run(arm, likelihood!, MinEvidence) is var (fit, interval))
        {
            var drifting = Describe(arm, fit);
            if (PredictsNextRewards(drifting, arm, average))
                return new DriftFit(arm, Verdict.Drifts, interval, drifting);
        }

        // An arm with few rewards, or clicks that were all the same, takes its noise from all arms together.
        var effectiveCount = EffectiveCount(arm, average, spread);
        var hasOwnNoise = arm.Count >= MinRewardsToFit && effectiveCount > 0;
        var pooledNoise = _all.Count > 1 ? _all.StandardDeviation : 0;
        var noise = NoiseOfTotals ?? (hasOwnNoise ? Math.Sqrt(spread / (arm.Count - 1)) : pooledNoise);
        var verdict = effectiveCount < MinRewardsToRuleOutDrift || IsUnordered ? Verdict.TooFew : Verdict.NoDrift;
        return new DriftFit(arm, verdict, null, DescribeStationary(arm, average, noise));
    }

    // How many normal rewards would measure the variance as well as these do. Heavy tails and rare clicks lower it.
    private double EffectiveCount(ArmSeries arm, double average, double spread)
    {
        if (!(spread > 0))
            return IsBinary ? 0 : arm.Count;
        var shares = arm.Rewards.Select((reward, i) => arm.PlaysAt(i) * (reward - average) * (reward - average) / spread);
        return Math.Min(arm.Count, Gaussian.Kurtosis / shares.Sum(share => share * share));
    }
}
