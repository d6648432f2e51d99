using System.Runtime.CompilerServices;
using static PsOrleans.Tests.Make;
using NativeLanes = PsOrleans.Bandits.VectorLanes<PsOrleans.Bandits.FullBlock>;

namespace PsOrleans.Tests;

public class BeyondThePaperTests
{
    // The shares are those of docs/guides/choosing.md. The best possible rewards come from value iteration over both beliefs.
    [Theory]
    [InlineData(0.1, 0.5, 0.1013, 1.001, 0.961)]
    [InlineData(0.1, 0.9, 0.2364, 0.994, 0.973)]
    [InlineData(0.5, 0.9, 0.2701, 0.994, 0.998)]
    public void They_earn_the_stated_share_of_the_best_possible(double first, double second, double best, double ucb, double ids)
    {
        var experiment = Experiment(Ar1(Arm(first), Arm(second)), 1000, 60_000, new PredictiveUcb(), new PredictiveIds());
        var result = experiment.RunForReward();

        Check.Near(ucb * best, result.Cell("pucb").Reward);
        Check.Near(ids * best, result.Cell("pids").Reward);
    }

    [Theory]
    [InlineData(0.9, 1000, 10)]
    [InlineData(0.9, 3, 4)]
    [InlineData(1, 99, 100)]
    public void The_bonus_grows_with_the_lifetime_until_the_steps_so_far_cap_it(double gamma, long step, double lifetime)
    {
        var belief = Ar1(Arm(gamma, mean: 2)).CreateBelief();
        var scores = new double[1];
        var turn = new Turn { Rng = new Rng(1), Offered = [0], Step = step, Goal = Goal.Minimize };
        new PredictiveUcb().Score(belief, turn, scores);
        Assert.Equal(2 - (0.4 * Math.Sqrt(belief.DurableVariance(0) * Math.Log(lifetime))), scores[0], 1e-12);
    }

    [Fact]
    public void Pids_plays_the_mixture_with_the_least_ratio()
    {
        var random = new Random(1);
        for (var bandit = 0; bandit < 25; bandit++)
        {
            var model = Ar1([
                .. Enumerable.Range(0, 2 + (bandit % 5))
                    .Select(_ => Arm(random.NextDouble(), 0.2 + random.NextDouble(), 1, random.NextDouble() / 2)),
            ]);
            var belief = model.CreateBelief();
            var agent = new PredictiveIds().CreateAgent(model, seed: 1);
            var arms = Enumerable.Range(0, model.ArmCount).ToList();
            var best = Gaussian.ExpectedMax(arms.Select(arm => (belief.Mean(arm), Math.Sqrt(belief.DurableVariance(arm)))));
            double Gain(int arm) => Information.OfGaussian(belief.Variance(arm), belief.DurableVariance(arm), 1);
            double Ratio(Func<int, double> share) =>
                Math.Pow(arms.Sum(arm => share(arm) * (best - belief.Mean(arm))), 2) / arms.Sum(arm => share(arm) * Gain(arm));

            var least = (
                from a in arms
                from b in arms
                from p in Enumerable.Range(0, 201)
                select Ratio(arm => (arm == a ? p / 200.0 : 0) + (arm == b ? 1 - (p / 200.0) : 0))
            ).Min();
            var counts = Enumerable.Range(0, 20_000).CountBy(_ => agent.Select()).ToDictionary();
            Assert.InRange(counts.Count, 1, 2);
            Assert.InRange(Ratio(arm => counts.GetValueOrDefault(arm) / 20_000.0) / least, 0.99, 1.02);
        }
    }

    [Fact]
    public void The_expected_best_of_two_is_exact()
    {
        static IdsArm<NativeLanes> Lane(double mean, double variance) =>
            new() { Mean = NativeLanes.Of(mean), DurableVariance = NativeLanes.Of(variance) };
        var excess = IdsRule.Excess<NativeLanes>([Lane(0.2, 1), Lane(1, 0.25)]);
        Assert.Equal(Gaussian.ExpectedMax([(0.2, 1), (1, 0.5)]) - 1, Unsafe.As<NativeLanes, double>(ref excess), 1e-5);
    }

    [Theory]
    [InlineData("{ model: modulated, arms: { prior: { beta: [1, 1] }, redraw: 0.01, count: 3 } }")]
    [InlineData(
        "{ model: linear, noise: 1, goal: minimize, contexts: gaussian, weights: [{ gamma: 0.99, sd: 1 }, "
        + "{ gamma: 0.5, sd: 1 }], arms: { count: 4 } }")]
    [InlineData(
        "{ model: logistic, weights: [{ gamma: 0.99, sd: 1 }, { gamma: 0.2, sd: 1 }], "
        + "arms: [{ features: [1, 0] }, { features: [0.2, 1] }] }")]
    public void They_beat_Thompson_sampling_over_other_beliefs(string text)
    {
        var model = Model(text);
        var result = Experiment(model, 300, 100, new PredictiveUcb(), new PredictiveIds(), new ThompsonSampling()).Run();
        Assert.All(["pucb", "pids"], policy =>
            Assert.True(result.Compare(model.Kind, policy, "ts") is var gap && model.Goal.Sign() * gap.Mean > 2 * gap.Se));
    }
}
