using PsOrleans.Contracts;

namespace PsOrleans.Tests;

/// <summary>What an agent with a default reward learns before its windows close.</summary>
public sealed class ProvisionalTests
{
    private const string Coins = "model: modulated, arms: [{ prior: { beta: [1, 1] }, redraw: 0, count: 2 }]";
    private const double Errors = 4.5;

    [Theory, InlineData("arms: [{ count: 2 }]"), InlineData(Coins)]
    public async Task A_long_window_does_not_hold_up_learning(string model)
    {
        var host = await Create($"{model}, rewardWindow: 1h");
        var plays = await Play(host, decisions: 1500, rates: [0.05, 0.3], delays: [0, 0]);
        Assert.InRange(plays[1].Decisions / 1500.0, 0.8, 1);
    }

    // With every reward in at once, each open decision counts in full, in the backlog too.
    [Fact]
    public async Task Rewards_that_come_at_once_give_the_exact_posterior()
    {
        var host = await Create($"{Coins}, policy: random, rewardWindow: 7d");
        var plays = await Play(host, decisions: 3000, rates: [0.05, 0.3], delays: [0, 0]);
        await host.Checkpoint();
        host.Restart();
        foreach (var (arm, state) in (await host.State()).Arms.Index())
            Assert.Equal((1.0 + plays[arm].Clicks) / (2 + plays[arm].Decisions), state.Mean, 1e-9);
    }

    // After 100 s, half of the slow arm's clicks are still to come. Counting open decisions in full would halve its rate.
    [Theory, InlineData(0.1), InlineData(0.6)]
    public async Task Equal_arms_whose_clicks_come_after_1_and_50_seconds_are_level(double rate)
    {
        var host = await Create($"{Coins}, policy: random, rewardWindow: 7d");
        var plays = await Play(host, decisions: 10_000, rates: [rate, rate], delays: [1000, 50_000]);
        Assert.InRange(plays[1].Clicks, 0.4 * plays[0].Clicks, 0.6 * plays[0].Clicks);
        foreach (var (arm, state) in (await host.State()).Arms.Index())
        {
            var seen = plays[arm].Clicks / rate;
            var se = Math.Sqrt(rate * (1 - rate) / seen);
            Assert.Equal(rate, state.Mean, Errors * se);
        }
    }

    [Fact]
    public async Task An_agent_that_waits_starts_to_count_its_open_decisions_when_told_to()
    {
        var host = await Create($"{Coins}, policy: random, rewardWindow: 1h, waitForWindow: true");
        var plays = await Play(host, decisions: 2000, rates: [0.05, 0.3], delays: [0, 0]);
        Assert.All((await host.State()).Arms, arm => Assert.Equal(0.5, arm.Mean));

        var hasty = Describe($"{Coins}, policy: random, rewardWindow: 1h");
        host.Now += 1000;
        var state = await host.Put(hasty);
        Assert.Equal((1.0 + plays[1].Clicks) / (2 + plays[1].Decisions), state.Arms[1].Mean, 1e-9);
    }

    [Fact]
    public async Task A_reward_with_features_of_its_own_corrects_the_default_that_stood_in_for_it()
    {
        var host = await Create(
            "model: linear, noise: 1, weights: [{ gamma: 1, sd: 1 }], arms: [{ features: [1] }], rewardWindow: 1h");
        host.MaxRecent = 0;
        List<Decision> decisions = [];
        foreach (var feature in (double[])[1, 2, 3, 4, 0])
        {
            decisions.Add(
                await host.Decide(new() { Features = new Dictionary<string, IReadOnlyList<double>> { ["1"] = [feature] } }));
            if (feature == 1)
                await host.Reward(decisions[0].Id, 1);
        }

        await host.Reward(decisions[2].Id, 5);
        host.Now += 1000;

        // Σxr / (1 + Σx²).
        Assert.Equal((1.0 + (3 * 5)) / (1 + 1 + 4 + 9 + 16), (await host.State()).Arms[0].Mean, 1e-9);
    }

    private static Serving.AgentDescription Describe(string settings) =>
        Agents.Describe($"{{ {settings}, defaultReward: 0, seed: 1 }}");

    private static Task<MemoryHost> Create(string settings) => MemoryHost.Create(Describe(settings), Agents.Catalog);

    /// <summary>Makes a decision every 10 ms, and reports only the clicks, each after its arm's delay.</summary>
    private static async Task<(int Decisions, int Clicks)[]> Play(MemoryHost host, int decisions, double[] rates, int[] delays)
    {
        var random = new Random(1);
        var plays = new (int Decisions, int Clicks)[rates.Length];
        var clicks = new PriorityQueue<(string Id, int Arm), long>();
        for (var step = 0; step < decisions; step++)
        {
            var decision = await host.Decide();
            var arm = int.Parse(decision.Arm, provider: null) - 1;
            plays[arm].Decisions++;
            if (random.NextDouble() < rates[arm])
                clicks.Enqueue((decision.Id, arm), host.Now + delays[arm]);
            while (clicks.TryPeek(out var click, out var time) && time <= host.Now)
            {
                await host.Reward(clicks.Dequeue().Id, 1);
                plays[click.Arm].Clicks++;
            }

            host.Now += 10;
        }

        // The belief is renewed at least this often.
        host.Now += 250;
        return plays;
    }
}
