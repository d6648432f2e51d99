namespace PsOrleans.Tests;

public class ArmComparisonTests
{
    private static readonly Campaign Weekends =
        new(2, 28, 10_000, (arm, day) => Campaign.Week(day) * (arm == 0 ? 0.02 : 0.026)) { Split = Campaign.FirstAtWeekends };

    [Fact]
    public void One_period_gives_the_interval_of_two_proportions()
    {
        var lead = Compare(Totals([(0, 0, 9000, 180), (0, 1, 1000, 40)])).Overall.Rivals.Single().Lead!.Value;
        Assert.Equal(0.02, lead.Mean, 1e-12);
        Assert.Equal(1.96 * Math.Sqrt((0.02 * 0.98 / 8999) + (0.04 * 0.96 / 999)), lead.HalfWidth, 1e-6);
    }

    [Fact]
    public void A_shared_cycle_with_a_moving_split_does_not_name_the_arm_with_the_better_average()
    {
        foreach (var history in new[] { Weekends.Totals(seed: 1), (Weekends with { Visitors = 6000 }).Log(seed: 1) })
        {
            var arms = ArmSeries.Of(history);
            Assert.True(arms[0].Average > arms[1].Average);
            Assert.Equal("B", Compare(history).Leader);
            Assert.Equal("A", new ArmComparison(history, Goal.Minimize).Leader);
        }
    }

    [Theory]
    [InlineData(2, 30, 0.02, 200)]
    [InlineData(6, 10, 0.001, 200)]
    [InlineData(25, 20, 0.3, 40)]
    public void Equal_arms_are_seldom_said_to_drift_differ_or_change(int arms, int days, double rate, int files)
    {
        var campaign = new Campaign(arms, days, 20_000, (_, _) => rate) { ArmsComeAndGo = true };
        var comparisons = Enumerable.Range(0, files).Select(seed => Compare(campaign.Totals(seed))).ToList();
        Func<ArmComparison, bool>[] claims =
        [
            each => each.ShowsDifference || each.Leader is not null,
            each => DriftFit.Of(each.Totals).Any(fit => fit.Verdict == Verdict.Drifts),
        ];
        var error = Math.Sqrt(0.05 * 0.95 / files);
        Assert.All(claims, claim => Check.AtMost(0.05, new Estimate(comparisons.Count(claim) / (double)files, error)));
    }

    [Fact]
    public void Changes_of_the_best_arm_are_found_and_placed_and_a_swap_among_the_others_is_none()
    {
        var twice = Compare(new Campaign(3, 60, 100_000, (arm, day) => arm == day / 20 ? 0.03 : 0.02).Totals(seed: 1));
        Assert.Equal([(0, 0), (20, 1), (40, 2)], twice.Regimes.Select(regime => (regime.From, regime.TopArm)));
        Assert.Equal("C", twice.Leader);

        var below = new Campaign(3, 40, 100_000, (arm, day) => arm == 2 ? 0.05 : arm == day / 20 ? 0.03 : 0.02);
        Assert.Equal(2, Compare(below.Totals(seed: 1)).Regimes.Single().TopArm);
    }

    [Fact]
    public void A_better_newcomer_is_a_change_and_need_not_beat_arms_that_had_stopped()
    {
        var campaign = new Campaign(3, 30, 100_000, (arm, _) => 0.01 * (1 + arm))
        {
            Split = (arm, day) => (arm == 0 && day >= 10) || (arm == 2 && day < 20) ? 0 : 1,
        };
        var comparison = Compare(campaign.Totals(seed: 1));
        Assert.Equal([(0, 1), (20, 2)], comparison.Regimes.Select(regime => (regime.From, regime.TopArm)));
        Assert.Equal("C", comparison.Leader);
    }

    [Fact]
    public void A_logs_noise_does_not_hide_what_an_agent_would_gain()
    {
        var gain = AgentGain.QuickEstimate(Compare(new Campaign(2, 10, 6000, (arm, _) => 0.18 + (0.02 * arm)).Log(seed: 1)))!;
        Assert.InRange(gain.Agent - gain.EvenSplit, 0.006, 0.014);
    }

    [Fact]
    public void The_best_of_many_arms_is_found()
    {
        var campaign = new Campaign(200, 5, 1_000_000, (arm, _) => arm == 137 ? 0.03 : 0.02);
        Assert.Equal("ad-137", Compare(campaign.Totals(seed: 1)).Leader);
    }

    [Fact]
    public void Arms_that_never_met_are_not_ranked()
    {
        var comparison = Compare(Totals([(0, 0, 9000, 900), (0, 1, 9000, 90), (1, 1, 9000, 90), (1, 2, 9000, 95)]));
        Assert.Null(comparison.Leader);
        Assert.Contains(comparison.Overall.Rivals, rival => rival.Lead is null);
    }

    [Fact]
    public void A_few_large_totals_show_drift_and_their_noise_is_that_of_a_play()
    {
        var campaign = new Campaign(2, 8, 200_000, (arm, day) => arm == 1 && day >= 4 ? 0.04 : 0.02);
        var fits = DriftFit.Of(Compare(campaign.Totals(seed: 1)).Totals);
        Assert.Equal([Verdict.NoDrift, Verdict.Drifts], fits.Select(fit => fit.Verdict));
        Assert.Equal(Math.Sqrt(0.02 * 0.98), fits[0].Arm.Noise, 0.002);
    }

    [Fact]
    public void A_sampled_logs_fit_goes_by_its_weights()
    {
        double[] clicks = [.. Enumerable.Range(0, 200).Select(row => row % 5 == 0 ? 1.0 : 0)];
        var weights = Array.ConvertAll(clicks, click => click == 1 ? 1.0 : 10);
        var log = new PlayLog(["A"], new int[200], clicks, default) { Weights = weights };
        var totals = Compare(new RewardHistory(log)).Totals;
        Assert.Equal(40.0 / 1640, totals.Average(0), 1e-12);
        Assert.Equal(40.0 / 1640, DriftFit.Of(totals)[0].Arm.Mean, 0.001);
    }

    [Fact]
    public void Weights_undo_a_logger_that_gave_one_arm_the_better_visitors()
    {
        var rng = new Rng(1);
        var rows = Enumerable.Range(0, 40_000).Select(_ =>
        {
            var isKeen = rng.Next(2) == 0;
            var isUsual = rng.NextDouble() < 0.9;
            var arm = isKeen == isUsual ? 0 : 1;
            return (Arm: arm, Reward: rng.NextBernoulli((isKeen ? 0.5 : 0.1) + (0.06 * arm)), Probability: isUsual ? 0.9 : 0.1);
        }).ToList();
        double[] rewards = [.. rows.Select(row => row.Reward)];
        double[] probabilities = [.. rows.Select(row => row.Probability)];
        var log = new PlayLog(["A", "B"], rows.Select(row => row.Arm).ToArray(), rewards, probabilities);

        var comparison = Compare(new RewardHistory(log));
        var lead = comparison.Overall.Rivals[0].Lead!.Value;
        Assert.Equal("B", comparison.Leader);
        Check.Near(0.06, new Estimate(lead.Mean, lead.HalfWidth / 2));
    }

    private static ArmComparison Compare(RewardHistory history) => new(history, Goal.Maximize);

    private static RewardHistory Totals((int Period, int Arm, double Plays, double Clicks)[] rows)
    {
        double[] rates = [.. rows.Select(row => row.Clicks / row.Plays)];
        return new RewardHistory(new PlayLog(["A", "B", "C"], rows.Select(row => row.Arm).ToArray(), rates, default)
        {
            Counts = rows.Select(row => row.Plays).ToArray(),
            Periods = rows.Select(row => row.Period).ToArray(),
            HasBinaryTotals = true,
        });
    }
}
