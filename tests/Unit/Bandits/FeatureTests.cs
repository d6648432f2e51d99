using MathNet.Numerics.LinearAlgebra;
using static PsOrleans.Tests.Make;

namespace PsOrleans.Tests;

public class FeatureTests
{
    private static readonly double[] Sds = [1, 0.5, 2];
    private static readonly double[][] Dependent = [[0.9, 0.1, 0], [0, 0.9, 0.1], [0.1, 0, 0.9], [1, -1, 0.5]];

    [Theory]
    [InlineData(new[] { 0.1, 0.9, 0.9 }, 4, 1)]
    [InlineData(new[] { 0.1, 0.9, 0.99 }, 4, 7)]
    [InlineData(new[] { 0, 1, 0.5 }, 3, 12)]
    [InlineData(new[] { 0.3, 0.9, 0.6 }, 2, 5)]
    [InlineData(new[] { 0.3, 0.8, 0.6 }, 3, null)]
    public void The_durable_covariance_is_that_of_the_papers_block_matrices(double[] gammas, int arms, int? lookahead)
    {
        const double Noise = 0.7;
        var belief = Linear(gammas, Dependent[..arms], Noise).CreateBelief(new Future(lookahead));
        belief.Observe(1, 0.4);
        belief.Advance();

        var build = Matrix<double>.Build;
        var features = build.DenseOfRowArrays(Dependent[..arms]);
        var kept = build.DenseOfDiagonalArray(gammas);
        var prior = build.DenseOfDiagonalArray([.. Sds.Select(sd => sd * sd)]);
        var seen = prior * features.Row(1);
        Matrix<double> Later(Matrix<double> covariance, int steps) =>
            prior + (kept.Power(steps) * (covariance - prior) * kept.Power(steps));
        var now = Later(prior - (seen.OuterProduct(seen) / ((features.Row(1) * seen) + (Noise * Noise))), 1);

        // The joint covariance of the weights now and of every arm's reward at each future step.
        var steps = lookahead ?? 60;
        var rewards = Noise * Noise * build.DenseIdentity(steps * arms);
        var cross = build.Dense(3, steps * arms);
        for (var i = 0; i < steps; i++)
        {
            cross.SetSubMatrix(0, i * arms, now * kept.Power(i + 1) * features.Transpose());
            for (var j = i; j < steps; j++)
            {
                var block = features * Later(now, i + 1) * kept.Power(j - i) * features.Transpose();
                rewards.SetSubMatrix(
                    i * arms,
                    j * arms,
                    i == j ? block + rewards.SubMatrix(i * arms, arms, i * arms, arms) : block);
                if (i < j)
                    rewards.SetSubMatrix(j * arms, i * arms, block.Transpose());
            }
        }

        var expected = features * cross * rewards.Solve(cross.Transpose()) * features.Transpose();
        for (var arm = 0; arm < arms; arm++)
        {
            Assert.Equal(features.Row(arm) * now * features.Row(arm), belief.Variance(arm), 1e-12);
            Assert.Equal(expected[arm, arm], belief.DurableVariance(arm), 1e-10);
        }

        var rng = new Rng(1);
        var draws = new double[arms];
        Check.Near(expected[0, 1], Estimate.Of(100_000, () =>
        {
            belief.DrawDurable(rng, draws);
            return (draws[0] - belief.Mean(0)) * (draws[1] - belief.Mean(1));
        }));
    }

    [Theory]
    [InlineData(0.9, 0.7)]
    [InlineData(1, 0.7)]
    [InlineData(0.999999, 0.7)]
    [InlineData(0.5, 0)]
    [InlineData(0, 0.7)]
    public void With_a_weight_for_each_arm_it_is_ar1(double gamma, double noise)
    {
        var linear = Linear([gamma, 0.6, 1], [[1, 0, 0], [0, 1, 0], [0, 0, 1]], noise);
        var ar1 = Ar1(Arm(gamma, Sds[0], noise), Arm(0.6, Sds[1], noise), Arm(1, Sds[2], noise));
        var one = linear.CreateBelief();
        var other = ar1.CreateBelief();
        foreach (var belief in new[] { one, other })
        {
            belief.Observe(0, 1.5);
            belief.Advance(2.5);
        }

        Assert.All([0, 1, 2], arm => Assert.Equal(other.Mean(arm), one.Mean(arm), 1e-12));
        Assert.All([0, 1, 2], arm => Assert.Equal(other.DurableVariance(arm), one.DurableVariance(arm), 1e-7));
        Check.Near(ar1.ForesightGap()!.Value.Mean, linear.ForesightGap(), expectedSe: 1e-7);
    }

    [Fact]
    public void A_weight_that_never_drifts_is_the_limit_of_a_long_lookahead()
    {
        var model = Linear([1, 0.5, 1], Dependent[..2], noise: 1);
        Assert.Equal(
            model.CreateBelief(new Future(10_000_000)).DurableVariance(1),
            model.CreateBelief().DurableVariance(1),
            1e-5);
    }

    [Fact]
    public void The_covariance_does_not_wind_up_in_a_direction_that_is_never_played()
    {
        var belief = Linear([0.999, 1, 0.9], [[1, 0, 0], [0, 1, 0], [1, 1, 1]], noise: 0).CreateBelief();
        var draws = new double[3];
        for (var step = 0; step < 100_000; step++)
        {
            belief.Observe(0, 1);
            belief.Advance();
        }

        belief.DrawDurable(new Rng(1), draws);
        Assert.All(draws, draw => Assert.InRange(draw, -20, 20));
        Assert.Equal([1 - (0.999 * 0.999), 0.25], [belief.Variance(0), belief.Variance(1)], (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public void The_Laplace_step_finds_the_mode_where_plain_Newton_diverges()
    {
        foreach (var (logit, variance, reward) in
                 from logit in new[] { -800, -30, -8, -0.3, 0, 2, 30 }
                 from variance in new[] { 0, 0.01, 1, 16, 100, 1e8 }
                 from reward in new[] { 0, 0.3, 1 }
                 select (logit, variance, reward))
        {
            var low = reward - 1;
            var high = reward;
            for (var i = 0; i < 100; i++)
            {
                var k = (low + high) / 2;
                if (k > reward - (1 / (1 + Math.Exp(-logit - (k * variance)))))
                    high = k;
                else
                    low = k;
            }
            Assert.Equal(reward - low, LogisticBelief.ProbabilityAtMode(logit, variance, reward), 3e-6);
        }
    }

    [Fact]
    public void The_sigmoid_is_right_to_its_last_digits() => Assert.All(
        Enumerable.Range(-3000, 6001).Select(i => i / 9.7), x => Assert.Equal(1, Sigmoid.Of(x) * (1 + Math.Exp(-x)), 1e-13));

    [Fact]
    public void Drawn_contexts_are_learnt_from_and_random_play_has_its_closed_form()
    {
        var model = Model(
            "{ model: linear, noise: 0.1, contexts: gaussian, weights: [{ mean: 3, gamma: 1, sd: 0 }, { gamma: 1, sd: "
            + "1e-9, mean: 4 }], arms: { count: 2 } }");
        var result = Experiment(model, 200, 500, new PredictiveSampling(), new UniformRandom()).Run();
        Check.Near(5 / Math.Sqrt(Math.PI), result.Cell("ps").Reward);
        Check.Near(5 / Math.Sqrt(Math.PI), result.Cell("random").Regret!.Dynamic);

        var unknown = Model(
            "{ model: logistic, contexts: gaussian, weights: [{ gamma: 1, sd: 2 }, { gamma: 1, sd: 2 }], arms: { count: 4 } }");
        var regrets = Experiment(unknown, 1000, 50, new PredictiveSampling(), new UniformRandom())
            .Run()
            .Cells.Select(cell => cell.Regret!.Dynamic!.Value.Mean)
            .ToList();
        Assert.InRange(regrets[0], 0, regrets[1] / 10);
    }

    private static LinearModel Linear(double[] gammas, double[][] features, double noise) => new()
    {
        Weights = [.. gammas.Zip(Sds, (gamma, sd) => new Weight { Gamma = gamma, Sd = sd })],
        Arms = [.. features.Select(row => new FeatureArm { Features = row })],
        Noise = noise,
    };
}
