using static PsOrleans.Tests.Make;

namespace PsOrleans.Tests;

public class LateRewardTests
{
    [Theory]
    [InlineData(0, 1, "c0c1c2c3c4c5")]
    [InlineData(2, 1, "ccc0c1c2c3")]
    [InlineData(0, 3, "ccc012ccc345")]
    [InlineData(2, 3, "ccc0ccc123")]
    public void A_users_agent_gets_each_reward_when_it_is_due(int delay, int batch, string expected)
    {
        var events = new List<string>();
        var table = new RewardTable(["a"], new double[] { 0, 1, 2, 3, 4, 5 });
        var model = new TableModel { Table = table, Delay = delay, Batch = batch };
        var plan = Experiment(model, null, 1, new UniformRandom()).SinglePlan();
        Play(plan, new RecordingAgent(events));
        Assert.Equal(expected, string.Concat(events));
    }

    [Theory]
    [InlineData("model: ar1, arms: { gamma: 0.9, sd: 1, noise: 1, count: 2 }")]
    [InlineData("model: modulated, arms: { prior: { values: [0.1, 0.8] }, redraw: 0.1, count: 2 }")]
    [InlineData("model: linear, noise: 1, contexts: gaussian, weights: { gamma: 0.9, sd: 1 }, arms: { count: 2 }")]
    public void A_late_reward_counts_at_its_decisions_time(string description)
    {
        const int Horizon = 23;
        const int Delivered = 17;
        var model = Model($"{{ delay: 3, batch: 5, {description} }}");
        var plan = Experiment(model, Horizon, 1, new ThompsonSampling()).SinglePlan();
        var world = new SimulatedEnvironment(plan);
        var player = new Player(plan, 0, plan.Policies[0].Create(plan.Setting), world.Environment);
        var noise = new Rng(0);
        var expected = model.CreateBelief();
        world.Start(trial: 0);
        player.Start(trial: 0);
        noise.Reset(plan.Key(trial: 0, Purpose.Noise));
        for (var step = 0; step < Horizon; step++)
        {
            var playsOfSecond = player.Plays[1];
            Step(world, player);

            var arm = (int)(player.Plays[1] - playsOfSecond);
            expected.Present(world.Environment.Features);
            if (step < Delivered)
                expected.Observe(arm, world.Environment.Reward(arm, noise));
            expected.Advance();
        }

        Assert.All([0, 1], arm => Assert.Equal(expected.Mean(arm), player.Agent.Belief!.Mean(arm), 1e-10));
        Assert.All([0, 1], arm => Assert.Equal(expected.Variance(arm), player.Agent.Belief!.Variance(arm), 1e-10));
    }

    [Fact]
    public void Rewards_that_come_after_the_drift_is_over_earn_nothing()
    {
        var model = Ar1(Arm(0.5), Arm(0.5));
        Check.Near(0, Experiment(model with { Delay = 50 }, 500, 200, new Greedy()).Run().Cells[0].Reward);
        Check.AtLeast(0.1, Experiment(model, 500, 200, new Greedy()).Run().Cells[0].Reward!.Value);
    }

    [Theory]
    [MemberData(nameof(EveryKindTests.Policies), MemberType = typeof(EveryKindTests))]
    public void Every_policy_learns_from_late_rewards_and_starts_each_trial_afresh(string policy)
    {
        var model = Model("{ model: piecewise, delay: 7, batch: 4, segments: { steps: 601, means: [0.1, 0.9] } }");
        var plan = Experiment(model, null, 1, Policy(policy)).SinglePlan();
        var agent = plan.Policies[0].Create(plan.Setting);
        var rewards = Enumerable.Range(0, 2).Select(_ => Play(plan, agent)).ToList();
        Assert.Equal(rewards[0], rewards[1]);
        if (policy != "random")
            Assert.InRange(rewards[0] / 601, 0.55, 0.9001);
    }

    [Theory]
    [InlineData("pucb", 0)]
    [InlineData("pids", 0)]
    [InlineData("pucb", 1000)]
    [InlineData("pids", 1000)]
    public void A_new_arm_does_not_take_all_decisions_while_their_rewards_wait(string policy, int rewardsBefore)
    {
        var agent = Policy(policy).CreateAgent(Auto(3), seed: 1);
        var rng = new Rng(1);
        for (var step = 0; step < rewardsBefore; step++)
        {
            var arm = agent.Select([0, 1]);
            agent.Observe(arm, rng.NextBernoulli(arm == 0 ? 0.3 : 0.5));
        }

        var toNewArm = 0;
        for (var step = 0; step < 500; step++)
        {
            var arm = agent.Select();
            agent.Defer(arm);
            toNewArm += arm == 2 ? 1 : 0;
        }

        Assert.InRange(toNewArm, 5, 0.7 * 500);
    }

    [Fact]
    public void Pending_plays_count_as_a_Kalman_filter_would_count_them()
    {
        var belief = Ar1(Arm(1, sd: 2, noise: 3)).CreateBelief();
        var turn = new Turn { Rng = new Rng(1), Offered = [0], Step = 1, Goal = Goal.Maximize, Pending = [5] };
        var left = belief.Variance(0) * turn.VarianceShareAfterPending(belief, 0);
        Assert.Equal(1 / ((1 / 4.0) + (5 / 9.0)), left, 1e-12);
    }

    [Fact]
    public void Amounts_are_log_normal_around_their_mean()
    {
        var model = Model("{ model: piecewise, spread: 0.8, segments: { steps: 1, means: [0.25], amounts: [40] } }");
        var environment = model.CreateEnvironment();
        var rng = new Rng(1);
        environment.Start(rng);
        var logs = Enumerable.Range(0, 40_000).Select(_ => environment.Reward(0, rng)).Where(reward => reward > 0)
            .Aggregate(default(RunningMoments), (moments, reward) => moments.Add(Math.Log(reward)));
        Assert.Equal(10, environment.Means[0]);
        Check.Binomial(0.25, 40_000, (long)logs.Count);
        Assert.Equal(Math.Log(40) - (0.8 * 0.8 / 2), logs.Mean, 4.5 * 0.8 / Math.Sqrt(logs.Count));
        Assert.Equal(0.8, Math.Sqrt(logs.Spread / logs.Count), 4.5 * 0.8 / Math.Sqrt(2 * logs.Count));
    }

    [Theory]
    [InlineData("delay: -1, segments: { steps: 1, means: [1] }", "delay")]
    [InlineData("batch: 0, segments: { steps: 1, means: [1] }", "batch")]
    [InlineData("spread: -1, segments: { steps: 1, means: [1] }", "spread")]
    [InlineData("segments: { steps: 1, means: [1], amounts: [1, 2] }", "amounts")]
    public void A_bad_key_is_refused_by_name(string keys, string name) =>
        Check.Refused(() => Model($"{{ model: piecewise, {keys} }}"), name);

    private static double Play(EnvironmentPlan plan, Agent agent)
    {
        var world = new SimulatedEnvironment(plan);
        var player = new Player(plan, 0, agent, world.Environment);
        world.Start(trial: 0);
        player.Start(trial: 0);
        for (var step = 0; step < plan.Horizon; step++)
            Step(world, player);
        return player.Reward;
    }

    private static void Step(SimulatedEnvironment world, Player player)
    {
        world.Advance();
        player.Choose();
        player.Collect();
        player.Learn();
    }

    /// <summary>Writes "c" for each choice, and each reward that it is given.</summary>
    private sealed class RecordingAgent(List<string> events) : Agent(arms: 1)
    {
        protected override void Reset() => events.Clear();

        protected internal override int Choose(ReadOnlySpan<int> offered)
        {
            events.Add("c");
            return 0;
        }

        protected internal override void Learn(int arm, double reward) => events.Add($"{reward}");
    }
}
