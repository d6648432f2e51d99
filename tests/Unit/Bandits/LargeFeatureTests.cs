using MathNet.Numerics.LinearAlgebra;

namespace PsOrleans.Tests;

/// <summary>Features that are far larger than the rewards' noise, against least squares by QR.</summary>
public sealed class LargeFeatureTests
{
    private const int Observations = 2000;

    [Theory, InlineData(0, 1e7), InlineData(1.7e9, 1e5), InlineData(1.7e12 / 2, 1e8), InlineData(0, 1)]
    public void A_linear_belief_is_that_of_ridge_regression(double start, double range)
    {
        var belief = Model(new LinearModel { Noise = 1, Weights = [], Arms = [] }, gamma: 1).CreateBelief();
        var random = new Rng(1);
        var design = Matrix<double>.Build.Dense(Observations + 3, 3, (row, column) => row - Observations == column ? 1 : 0);
        var rewards = Vector<double>.Build.Dense(Observations + 3);
        for (var step = 0; step < Observations; step++)
        {
            var large = start + (range * random.NextDouble());
            design.SetRow(step, [1, step % 2, large]);
            rewards[step] = (0.5 * (step % 2)) + random.NextNormal();
            belief.Present([1, 0, large, 1, 1, large]);
            belief.Observe(step % 2, rewards[step]);
            belief.Advance();
        }

        var middle = start + (range / 2);
        belief.Present([1, 0, middle, 1, 1, middle]);
        var qr = design.QR();
        for (var arm = 0; arm < 2; arm++)
        {
            var features = Vector<double>.Build.Dense([1, arm, middle]);
            var sd = (qr.R.SubMatrix(0, 3, 0, 3).Transpose().Solve(features)).L2Norm();
            Assert.Equal(features * qr.Solve(rewards), belief.Mean(arm), sd / 100);
            Assert.Equal(sd, Math.Sqrt(belief.Variance(arm)), sd / 100);
            Assert.Equal(sd, Math.Sqrt(belief.DurableVariance(arm)), sd / 100);
        }
    }

    // One large feature puts the belief into its other form, and then tells it nothing that matters to the small ones.
    [Fact]
    public void Drift_and_draws_are_the_same_in_both_forms()
    {
        var model = Model(new LinearModel { Noise = 1, Weights = [], Arms = [] }, gamma: 0.9);
        Belief[] beliefs = [model.CreateBelief(), model.CreateBelief()];
        beliefs[1].Present([0, 0, 1e9, 0, 0, 0]);
        beliefs[1].Observe(0, 0);
        foreach (var belief in beliefs)
        {
            belief.Present([1, 0.5, 0, -1, 2, 0]);
            for (var step = 0; step < 20; step++)
            {
                belief.Observe(step % 2, step % 3);
                belief.Advance(1 + (step % 4));
            }
        }

        Assert.Equal(beliefs[0].Mean(1), beliefs[1].Mean(1), 1e-12);
        Assert.Equal(beliefs[0].Variance(1), beliefs[1].Variance(1), 1e-12);
        var rng = new Rng(1);
        var draws = new double[2];
        Check.Near(beliefs[0].Variance(1), Estimate.Of(10_000, () =>
        {
            beliefs[1].Draw(rng, draws);
            return Math.Pow(draws[1] - beliefs[1].Mean(1), 2);
        }));
    }

    [Theory, InlineData(0, 1e7), InlineData(1.7e9, 1e5)]
    public void A_logistic_belief_finds_the_rates(double start, double range)
    {
        double[] rates = [0.3, 0.6];
        var belief = Model(new LogisticModel { Weights = [], Arms = [] }, gamma: 1).CreateBelief();
        var random = new Rng(1);
        for (var step = 0; step < Observations; step++)
        {
            var large = start + (range * random.NextDouble());
            belief.Present([1, 0, large, 1, 1, large]);
            belief.Observe(step % 2, random.NextDouble() < rates[step % 2] ? 1 : 0);
        }

        belief.Present([1, 0, start + (range / 2), 1, 1, start + (range / 2)]);
        foreach (var (arm, rate) in rates.Index())
            Check.Near(rate, new Estimate(belief.Mean(arm), Math.Sqrt(rate * (1 - rate) / (Observations / 2))));
    }

    [Fact]
    public async Task A_served_agent_keeps_that_form_through_a_restart()
    {
        var description = Agents.Describe(
            "{ model: linear, noise: 1, weights: [{ gamma: 1, sd: 1 }], arms: [{ features: [1e9] }] }");
        var host = await MemoryHost.Create(description, Agents.Catalog);
        foreach (var reward in (double[])[1, 2, 6])
        {
            await host.Reward((await host.Decide()).Id, reward);
            await host.Checkpoint();
            host.Restart();
        }

        var arm = (await host.State()).Arms[0];
        Assert.Equal(3, arm.Mean, 1e-9);
        Assert.Equal(1 / Math.Sqrt(3), arm.Sd, 1e-9);
    }

    private static FeatureModel Model(FeatureModel kind, double gamma) => kind with
    {
        Weights = [.. Enumerable.Repeat(new Weight { Gamma = gamma, Sd = 1 }, 3)],
        Contexts = Contexts.Gaussian,
        Arms = [new() { Count = 2 }],
    };
}
