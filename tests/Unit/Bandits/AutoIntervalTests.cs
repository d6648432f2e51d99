namespace PsOrleans.Tests;

/// <summary>What <c>auto</c> reports, against what the counts say.</summary>
public class AutoIntervalTests
{
    private static readonly int[] Clicks = [40, 65, 90, 120];

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Totals_agree_with_Beta_posteriors(double stepsAfter)
    {
        var belief = Belief(arms: 4);
        foreach (var (arm, clicks) in Clicks.Index())
            belief.ObserveTotal(arm, 4000, clicks);
        belief.Advance(stepsAfter);

        foreach (var (arm, clicks) in Clicks.Index())
        {
            var beta = new MathNet.Numerics.Distributions.Beta(1 + clicks, 1 + 4000 - clicks);
            Assert.Equal(beta.Mean, belief.Mean(arm), 0.2 * beta.StdDev);
            Assert.InRange(Math.Sqrt(belief.Variance(arm)) / beta.StdDev, 0.9, 1.3);
        }
    }

    [Fact]
    public void One_total_has_about_the_binomial_sd()
    {
        var belief = Belief(arms: 2);
        belief.ObserveTotal(0, 2500, 41);
        belief.Advance();
        Assert.Equal(41 / 2500.0, belief.Mean(0), 1e-12);
        Assert.InRange(Math.Sqrt(belief.Variance(0)) / BinomialSd(41, 2500), 0.9, 1.3);
    }

    [Fact]
    public void Daily_totals_of_a_steady_arm_narrow_its_interval()
    {
        var belief = Belief(arms: 2);
        var rng = new Rng(1);
        var clicks = new double[2];
        for (var day = 0; day < 20; day++, belief.Advance())
        {
            for (var arm = 0; arm < 2; arm++)
            {
                var today = Enumerable.Range(0, 2000).Sum(_ => rng.NextBernoulli(0.02 + (0.01 * arm)));
                belief.ObserveTotal(arm, 2000, today);
                clicks[arm] += today;
            }
        }

        Assert.Equal(0.03, belief.Mean(1), 4 * BinomialSd(clicks[1], 40_000));
        Assert.InRange(Math.Sqrt(belief.Variance(1)) / BinomialSd(clicks[1], 40_000), 0.9, 2);
    }

    [Theory]
    [InlineData(0.017, 0.017)]
    [InlineData(0.017, 0.3)]
    public void Rare_clicks_one_by_one_have_under_twice_the_binomial_sd(double rate, double otherRate)
    {
        var ratios = Enumerable.Range(0, 20).Select(seed =>
        {
            var belief = Belief(arms: 2);
            var rng = new Rng(seed);
            var clicks = 0.0;
            for (var play = 0; play < 1426; play++)
            {
                var click = rng.NextBernoulli(rate);
                clicks += click;
                belief.Observe(0, click);
                belief.Advance();
                belief.Observe(1, rng.NextBernoulli(otherRate));
                belief.Advance();
            }

            return Math.Sqrt(belief.Variance(0)) / BinomialSd(clicks, 1426);
        }).Order().ToList();
        Assert.InRange(ratios[0], 0.8, 2);
        Assert.InRange(ratios[17], 0.8, 2);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Clicks_and_then_zeros_never_give_an_sd_above_a_half(double stepsBetween)
    {
        var belief = Belief(arms: 4);
        foreach (var (arm, clicks) in Clicks.Index())
        {
            for (var play = 0; play < 4000; play++)
            {
                belief.Observe(arm, play < clicks ? 1 : 0);
                belief.Advance(stepsBetween);
                for (var other = 0; other < 4; other++)
                {
                    Assert.InRange(belief.Variance(other), 0, 0.25);
                    Assert.InRange(belief.Mean(other), 0, 1);
                }
            }
        }
    }

    [Fact]
    public void Large_rewards_after_small_ones_count_in_full()
    {
        var belief = Belief(arms: 1);
        for (var play = 0; play < 1000; play++, belief.Advance())
            belief.Observe(0, play % 200 == 105 ? 500 : play % 10 == 0 ? 0.01 : 0);
        Assert.Equal(2.501, belief.Mean(0), 0.25);
    }

    // Beta(1, 3) beats Beta(3, 1) with a probability of 1/20. Forced exploration comes on top of that.
    [Theory]
    [InlineData("ps")]
    [InlineData("ts")]
    public void Two_failures_against_two_successes_settle_nothing(string policy)
    {
        var agent = Make.Policy(policy).CreateAgent(Make.Auto(2), seed: 1);
        foreach (var arm in (int[])[0, 1, 0, 1])
            agent.Observe(arm, reward: arm);
        var forced = agent.Belief!.ExplorationRate / 2;
        Assert.InRange(agent.Probability(0, null, draws: 20_000), 0.05 / 2, (0.05 * 2) + forced);
    }

    private static Belief Belief(int arms) => Make.Auto(arms).CreateBelief();

    private static double BinomialSd(double clicks, double plays) => Math.Sqrt(clicks * (1 - (clicks / plays))) / plays;
}
