using static PsOrleans.Tests.Make;

namespace PsOrleans.Tests;

public class TotalsTests
{
    [Theory]
    [InlineData("{ model: ar1, arms: { gamma: 0.9, sd: 1, noise: 2 } }")]
    [InlineData("{ model: modulated, arms: { prior: { values: [0.1, 0.3, 0.6] }, redraw: 0.1 } }")]
    [InlineData("{ model: modulated, arms: { prior: { beta: [1, 1] }, redraw: 0 } }")]
    [InlineData("{ model: linear, noise: 1, weights: { gamma: 0.9, sd: 1 }, arms: { features: [2] } }")]
    public void A_total_teaches_an_exact_belief_what_its_rewards_would(string model)
    {
        var fromTotal = Model(model).CreateBelief();
        var fromRewards = Model(model).CreateBelief();
        fromTotal.ObserveTotal(0, count: 20, sum: 7);
        for (var play = 0; play < 20; play++)
            fromRewards.Observe(0, play < 7 ? 1 : 0);
        Assert.Equal(fromRewards.Mean(0), fromTotal.Mean(0), 1e-10);
        Assert.Equal(fromRewards.Variance(0), fromTotal.Variance(0), 1e-10);
    }

    [Fact]
    public void A_large_total_brings_a_logistic_belief_to_its_rate()
    {
        var belief = Model("{ model: logistic, weights: { gamma: 1, sd: 2 }, arms: { features: [1] } }").CreateBelief();
        belief.ObserveTotal(0, count: 10_000, sum: 2000);
        Assert.Equal(0.2, belief.Mean(0), 0.001);
        Assert.Equal(1, belief.Variance(0) / (0.2 * 0.8 / 10_000), 0.05);
    }

    [Theory]
    [InlineData(10, 3, null, 3)]
    [InlineData(7, 700, 71_000.0, 71_000)]
    [InlineData(1, -4, 16.0, 16)]
    public void A_users_belief_gets_rewards_with_the_totals_sums(long count, double sum, double? sumOfSquares, double squares)
    {
        var belief = new RecordingBelief();
        belief.ObserveTotal(0, count, sum, sumOfSquares);
        Assert.Equal(count, belief.Rewards.Count);
        Assert.Equal(sum, belief.Rewards.Sum(), 1e-9);
        Assert.Equal(squares, belief.Rewards.Sum(reward => reward * reward), 1e-7);
    }

    [Theory]
    [InlineData("ps")]
    [InlineData("naive-ts")]
    [InlineData("ucb1")]
    public void An_agent_plays_the_arm_with_the_better_total(string policy)
    {
        var agent = Policy(policy).CreateAgent(Model("{ model: piecewise, segments: { steps: 1, means: [0, 0] } }"), seed: 1);
        agent.ObserveTotal(0, count: 4000, sum: 40);
        agent.ObserveTotal(1, count: 4000, sum: 120);
        Assert.InRange(agent.Probability(1, null, draws: 1000), 0.95, 1);
    }

    [Theory]
    [InlineData(0, 0, null, "count")]
    [InlineData(10, 11, null, "sumOfSquares")]
    [InlineData(10, -1, null, "sumOfSquares")]
    [InlineData(10, 2.5, null, "sumOfSquares")]
    [InlineData(10, 20, 39.0, "negative")]
    [InlineData(1, 2, 5.0, "single")]
    [InlineData(10, double.NaN, 1.0, "finite")]
    [InlineData(10, 1, double.NaN, "finite")]
    public void An_impossible_total_is_refused_with_the_reason(long count, double sum, double? sumOfSquares, string reason)
    {
        var belief = new RecordingBelief();
        Assert.Contains(reason, Assert.Throws<ArgumentException>(() => belief.ObserveTotal(0, count, sum, sumOfSquares)).Message);
        Assert.Empty(belief.Rewards);
    }

    [Fact]
    public void A_model_of_clicks_refuses_a_total_of_larger_rewards()
    {
        var belief = Model("{ model: modulated, arms: { prior: { beta: [1, 1] }, redraw: 0 } }").CreateBelief();
        Assert.Throws<ArgumentException>(() => belief.ObserveTotal(0, count: 10, sum: 5, sumOfSquares: 25));
        Assert.Equal(0.5, belief.Mean(0));
    }

    private sealed class RecordingBelief() : Belief(arms: 1)
    {
        public List<double> Rewards { get; } = [];

        public override double Mean(int arm) => Rewards.Average();

        public override double Variance(int arm) => 1;

        public override double DurableVariance(int arm) => 1;

        public override double NoiseVariance(int arm) => 1;

        public override void Reset() => Rewards.Clear();

        protected internal override void Update(int arm, double reward) => Rewards.Add(reward);

        protected internal override void Drift(double steps)
        {
        }
    }
}
