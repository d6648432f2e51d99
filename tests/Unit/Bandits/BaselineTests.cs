using static PsOrleans.Tests.Make;

namespace PsOrleans.Tests;

public class BaselineTests
{
    private static readonly Model TwoArms = Model("{ model: piecewise, segments: { steps: 100000, means: [0.5, 0.5] } }");

    public static TheoryData<string> Adaptive =>
        [
            "{ kind: d-ucb, discount: 0.99 }",
            "{ kind: sw-ucb, window: 100 }",
            "{ kind: rexp3, batch: 250 }",
            "{ kind: d-ts, discount: 0.98 }",
            "{ kind: sw-ts, window: 100 }",
            "{ kind: dynamic-ts, cap: 30 }",
            "{ kind: changepoint-ts, hazard: 0.002 }",
            "{ kind: reset-ts, redraw: 0.002 }",
            "{ kind: detect-ts, window: 20, threshold: 0.4 }",
            "glr-klucb",
        ];

    [Theory]
    [MemberData(nameof(Adaptive))]
    public void It_follows_a_swap_in_any_unit_and_under_either_goal(string policy)
    {
        var rewards = Enumerable.Range(0, 2000).SelectMany(step => step < 1000 ? new[] { 1.0, 0 } : [0, 1]).ToArray();
        double Regret(Goal goal, Func<double, double> unit)
        {
            var model = new TableModel { Table = new RewardTable(["a", "b"], rewards.Select(unit).ToArray()), Goal = goal };
            return Experiment(model, null, 10, Policy(policy)).Run().Cells[0].Regret!.Dynamic!.Value.Mean;
        }

        var regret = Regret(Goal.Maximize, reward => reward);
        Assert.InRange(regret, 0, 0.3);
        Assert.Equal(regret, Regret(Goal.Maximize, reward => (4 * reward) - 5) / 4, 1e-12);
        Assert.Equal(regret, Regret(Goal.Minimize, reward => 1 - reward), 1e-12);
    }

    [Fact]
    public void Discounting_fades_the_idle_arm_too()
    {
        var agent = Play("{ kind: d-ucb, discount: 0.5 }", (0, 1), (1, 1), (1, 1), (1, 1));
        Assert.Equal([0.125, 1.75], agent.Counts.Plays);
        Assert.Equal(1 + (2 * Math.Sqrt(0.5 * Math.Log(1.875) / 0.125)), Scores(agent)[0], 1e-12);
    }

    [Fact]
    public void An_idle_arms_index_rises()
    {
        Assert.Equal(Math.Sqrt(2 * Math.Log(2)), Scores(Play("ucb1", (0, 0), (1, 1)))[0], 1e-12);
        Assert.Equal(Math.Sqrt(2 * Math.Log(101)), Scores(Play("ucb1", [(0, 0), .. Enumerable.Repeat((1, 1.0), 100)]))[0], 1e-12);
    }

    [Fact]
    public void A_window_forgets_what_falls_out_of_it() =>
        Assert.Equal(
            [double.PositiveInfinity, 0.5 + Math.Sqrt(0.5 * Math.Log(2) / 2)],
            Scores(Play("{ kind: sw-ucb, window: 2 }", (0, 1), (1, 1), (1, 0.25), (1, 0.75))));

    [Fact]
    public void Capped_shapes_are_rescaled_once_they_total_the_cap()
    {
        var counts = Play("{ kind: dynamic-ts, cap: 4 }", (0, 1), (0, 1), (0, 0)).Counts;
        Assert.Equal((2.4, 1.6), (Math.Round(1 + counts.Sums[0], 12), Math.Round(1 + counts.Plays[0] - counts.Sums[0], 12)));
    }

    [Fact]
    public void Detection_restarts_every_arm_when_the_recent_mean_leaves_the_earlier_one()
    {
        const string Detect = "{ kind: detect-ts, window: 2, threshold: 0.6 }";
        Assert.Equal([4, 1], Play(Detect, (1, 1), (0, 1), (0, 1), (0, 1), (0, 0)).Counts.Plays);
        Assert.Equal([0, 0], Play(Detect, (1, 1), (0, 1), (0, 1), (0, 1), (0, 0), (0, 0)).Counts.Plays);
    }

    [Fact]
    public void Rexp3_plays_by_its_weights()
    {
        var agent = Policy("{ kind: rexp3, batch: 4 }").CreateAgent(TwoArms, seed: 1);
        var mixing = Math.Sqrt(2 * Math.Log(2) / ((Math.E - 1) * 4));
        Estimate Share() => Estimate.Of(100_000, () => 1 - agent.Select());
        agent.Observe(0, 1);
        Check.Near(((1 - mixing) / (1 + Math.Exp(-mixing))) + (mixing / 2), Share());
        Array.ForEach([0, 0, 0], arm => agent.Observe(arm, 1));
        Check.Near(0.5, Share());
    }

    [Fact]
    public void Changepoint_draws_mix_the_runs_by_their_posterior()
    {
        // After two ones the runs of 2, 1 and 0 steps weigh 2/7, 3/14 and 1/2, and beat a uniform draw with 3/4, 2/3 and 1/2.
        var agent = Policy("{ kind: changepoint-ts, hazard: 0.5 }").CreateAgent(TwoArms, seed: 1);
        Array.ForEach([0, 0], arm => agent.Observe(arm, 1));
        Check.Near((3.0 / 14) + (1.0 / 7) + 0.25, Estimate.Of(200_000, () => 1 - agent.Select()));
    }

    [Fact]
    public void The_hull_finds_the_change_that_trying_every_split_finds()
    {
        static double Fit(IEnumerable<double> rewards) => -rewards.Count() * Discrete.Entropy(rewards.Average());
        var random = new Random(1);
        var test = new ChangepointTest();
        var rewards = new List<double>();
        var verdicts = Enumerable.Range(0, 400)
            .Select(step =>
            {
                var probability = step switch { < 150 => 0.3, < 250 => 0.55, _ => 0.2 };
                rewards.Add(random.NextDouble() < probability ? 1 : 0);
                var largest = Enumerable.Range(1, step)
                    .Select(split => Fit(rewards[..split]) + Fit(rewards[split..]) - Fit(rewards))
                    .DefaultIfEmpty()
                    .Max();
                return (Naive: largest >= 4, Hull: test.DetectsChange(rewards.Count, rewards.Sum(), threshold: 4));
            })
            .ToList();
        Assert.InRange(verdicts.Count(verdict => verdict.Naive), 20, 380);
        Assert.All(verdicts, verdict => Assert.Equal(verdict.Naive, verdict.Hull));
    }

    [Theory]
    [InlineData(0, 0.3)]
    [InlineData(0.01, 1e-6)]
    [InlineData(0.5, 0.1)]
    [InlineData(0.9, 1.2)]
    public void The_upper_bound_lies_at_its_divergence(double mean, double divergence)
    {
        var bound = GlrKlUcb.UpperBound(mean, divergence);
        Assert.InRange(bound, mean, 1);
        Assert.Equal(
            divergence,
            -Discrete.Entropy(mean) - (mean * Math.Log(bound)) - ((1 - mean) * Math.Log(1 - bound)),
            1e-5 * divergence);
    }

    [Theory]
    [InlineData("{ model: ar1, clip: [0, 1], arms: { mean: 0.5, gamma: 0.85, sd: 0.15, noise: 0.1, count: 2 } }", 0.75006, 6, 6)]
    [InlineData(
        "{ model: piecewise, segments: [{ steps: 900, means: [0.9, 0.3] }, { steps: 1100, means: [0.4, 0.5] }] }",
        0.99441,
        247,
        281)]
    [InlineData("{ model: modulated, arms: [{ prior: 0.9 }, { prior: { values: [0, 1] }, redraw: 0.02 }] }", 0.97501, 56, 25)]
    [InlineData("{ model: modulated, arms: { prior: 0.9, count: 2 } }", 1, 2000, 2000)]
    public void Left_out_parameters_come_from_the_papers_formulas(string model, double discount, int window, int batch)
    {
        var policies = Experiment(Model(model), 2000, 1, new DiscountedUcb(), new SlidingWindowThompson(), new Rexp3())
            .SinglePlan()
            .Policies;
        Assert.Equal(discount, ((DiscountedUcb)policies[0]).Discount!.Value, 1e-5);
        Assert.Equal((window, batch), (((SlidingWindowThompson)policies[1]).Window, ((Rexp3)policies[2]).Batch));
    }

    [Fact]
    public void What_cannot_be_worked_out_is_asked_for()
    {
        var table = new TableModel { Table = new RewardTable(["a"], new[] { 5.0 }) };
        Check.Refused(() => new DiscountedUcb().CreateAgent(table), "'discount' is missing");
        Check.Refused(() => new DiscountedThompson { Discount = 0.9 }.CreateAgent(Durability), "range");
        Check.Refused(() => new Greedy { Assume = Modulated(0.5, 0) }.CreateAgent(table), "rewards from 0 to 1");
    }

    private static ScoringAgent Play(string policy, params (int Arm, double Reward)[] history)
    {
        var agent = (ScoringAgent)Policy(policy).CreateAgent(TwoArms, seed: 1);
        Array.ForEach(history, step => agent.Observe(step.Arm, step.Reward));
        return agent;
    }

    private static double[] Scores(ScoringAgent agent)
    {
        var scores = new double[2];
        agent.Score([0, 1], scores);
        return scores;
    }
}
