using PsOrleans.Contracts;

namespace PsOrleans.Tests;

public sealed class ResultsTests
{
    private const string Coins = "model: modulated, arms: [{ prior: { beta: [1, 1] }, redraw: 0, count: 2 }]";

    // The probability that Beta(3, 1) beats Beta(1, 3) is 19/20.
    [Theory, InlineData("maximize", 1), InlineData("minimize", 0)]
    public async Task The_chance_of_being_best_is_the_posterior_probability(string goal, int best)
    {
        var host = await Create($"{Coins}, goal: {goal}");
        foreach (var arm in (int[])[1, 1, 2, 2])
            await host.Reward((await host.Decide(new() { Arms = [$"{arm}"] })).Id, arm - 1);
        Check.Near(0.95, new Estimate((await host.Results()).Arms[best].ChanceBest, Math.Sqrt(0.95 * 0.05 / 8192)));
    }

    [Fact]
    public async Task Reporting_only_successes_gets_a_warning_and_no_leader()
    {
        var host = await Create("arms: [{ count: 2 }]");
        await Play(host, 400, rates: [0.05, 0.3]);
        var results = await host.Results();
        Assert.Contains("defaultReward", Assert.Single(results.Warnings, warning => warning.Code == "missingZeros").Detail);
        Assert.Null(results.Leader);
    }

    [Fact]
    public async Task A_sound_test_has_a_leader_and_no_warning_until_its_rewards_stop()
    {
        var host = await Create("arms: [{ count: 2 }], defaultReward: 0, rewardWindow: 7d");
        await Play(host, 1500, rates: [0.05, 0.3]);
        var results = await host.Results();
        Assert.Empty(results.Warnings);
        Assert.Equal("2", results.Leader);
        Assert.StartsWith("2 is the best arm", results.Conclusion);

        await Play(host, 300, rates: [0, 0]);
        Assert.Contains("rewardsStopped", await Codes(host));
        await Play(host, 50, rates: [1, 1]);
        Assert.DoesNotContain("rewardsStopped", await Codes(host));
    }

    [Fact]
    public async Task Rewards_that_come_late_or_never_get_warnings()
    {
        var host = await Create("arms: [{ count: 2 }], defaultReward: 0, rewardWindow: 1s");
        await Play(host, 1000, rates: [0, 0]);
        Assert.Equal("noRewards", Assert.Single(await Codes(host)));
        await Play(host, 100, rates: [0.5, 0.5], delay: 1000);
        Assert.Equal("lateRewards", Assert.Single(await Codes(host)));
    }

    [Fact]
    public async Task An_arm_that_was_never_tried_is_not_said_to_be_ahead()
    {
        var host = await Create("model: ar1, arms: [{ halfLife: 100, sd: 1, noise: 1, count: 2 }]");
        await host.Reward((await host.Decide(new DecisionRequest { Arms = ["1"] })).Id, -1);
        Assert.Equal("It is too early to say which arm is best: 2 has not been tried yet.", (await host.Results()).Conclusion);
    }

    [Fact]
    public async Task An_arm_that_is_never_offered_has_too_little_traffic()
    {
        var host = await Create("arms: [a, forgotten]");
        for (var step = 0; step < 400; step++)
            await host.Reward((await host.Decide(new() { Arms = ["a"] })).Id, step % 2);
        Assert.Contains("forgotten", Assert.Single((await host.Results()).Warnings, each => each.Code == "lowTraffic").Detail);
    }

    private static Task<MemoryHost> Create(string agent) =>
        MemoryHost.Create(Agents.Describe($"{{ {agent}, seed: 1 }}"), Agents.Catalog);

    private static async Task<string[]> Codes(MemoryHost host) =>
        [.. (await host.Results()).Warnings.Select(warning => warning.Code)];

    private static async Task Play(MemoryHost host, int decisions, double[] rates, int delay = 0)
    {
        var random = new Random(decisions);
        for (var step = 0; step < decisions; step++)
        {
            var decision = await host.Decide(new DecisionRequest());
            host.Now += delay;
            if (random.NextDouble() < rates[int.Parse(decision.Arm, provider: null) - 1])
                await host.Reward(decision.Id, 1);
        }
    }
}
