using static PsOrleans.Tests.Make;

namespace PsOrleans.Tests;

public class AgentTests
{
    [Fact]
    public void An_agent_finds_the_better_arm_in_a_few_lines()
    {
        var agent = new PredictiveSampling().CreateAgent(Ar1(Arm(0.99), Arm(0.99)), seed: 1);
        var plays = new int[2];
        for (var step = 0; step < 1000; step++)
        {
            var arm = agent.Select();
            agent.Observe(arm, reward: arm == 1 ? 2 : -2);
            plays[arm]++;
        }

        Assert.InRange(plays[1], 950, 1000);
    }

    [Fact]
    public void Ties_are_broken_evenly()
    {
        var agent = new Greedy().CreateAgent(Ar1(Arm(1, sd: 0) with { Count = 3 }), seed: 1);
        var counts = Enumerable.Range(0, 30_000).CountBy(_ => agent.Select()).ToList();
        Assert.Equal(3, counts.Count);
        Assert.All(counts, count => Check.Binomial(1.0 / 3, 30_000, count.Value));
    }

    [Fact]
    public void An_arm_that_is_not_offered_is_never_chosen()
    {
        var agent = new ThompsonSampling().CreateAgent(Ar1(Arm(0.5), Arm(0.5), Arm(0.5, mean: 100)), seed: 1);
        Assert.Equal([0, 1], Enumerable.Range(0, 500).Select(_ => agent.Select([0, 1])).Distinct().Order());
        Assert.Throws<ArgumentException>(() => agent.Select([]));
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(1e308)]
    public void A_poisonous_reward_is_refused_and_changes_nothing(double reward)
    {
        var agent = new PredictiveSampling().CreateAgent(Durability, seed: 1);
        agent.Observe(1, 0.5);
        var before = (agent.Belief!.Mean(1), agent.Belief.Variance(1));
        Assert.Throws<ArgumentOutOfRangeException>(() => agent.Observe(1, reward));
        Assert.Equal(before, (agent.Belief.Mean(1), agent.Belief.Variance(1)));
    }

    [Fact]
    public void An_invalid_model_is_refused_by_field() =>
        Check.Refused(() => new Greedy().CreateAgent(Ar1(Arm(0.5), Arm(1.5))), "arms[1].gamma", "1.5", "from 0 to 1");
}
