using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

using static PsOrleans.Tests.Make;

namespace PsOrleans.Tests;

public class Ar1Tests
{
    [Fact]
    public void The_future_amounts_to_one_observation_with_the_known_noise() =>
        Assert.Equal(0.5273035675, new Ar1Parameters(0, 0.9, 1, Math.Sqrt(0.7), null).FutureNoise, 1e-10);

    [Theory]
    [InlineData(0.9, 1, 0.8, 1)]
    [InlineData(0.9, 1, 0.8, 2)]
    [InlineData(0.5, 2, 0.1, 7)]
    [InlineData(1, 1, 3, 25)]
    [InlineData(0.8, 1, 1, null)]
    public void Durable_variance_is_what_regression_on_the_future_explains(double gamma, double sd, double noise, int? lookahead)
    {
        var belief = Ar1(Arm(gamma, sd, noise)).CreateBelief(new Future(lookahead));
        belief.Observe(0, 0.3);
        var now = belief.Variance(0);
        var steps = lookahead ?? 150;

        double VarianceAt(int step) => (sd * sd) + (Math.Pow(gamma, 2 * step) * (now - (sd * sd)));
        var rewards = Matrix<double>.Build.Dense(steps, steps, (i, j) =>
            (Math.Pow(gamma, Math.Abs(i - j)) * VarianceAt(Math.Min(i, j) + 1)) + (i == j ? noise * noise : 0));
        var withMean = Vector<double>.Build.Dense(steps, i => Math.Pow(gamma, i + 1) * now);
        Assert.Equal(withMean * rewards.Solve(withMean), belief.DurableVariance(0), 1e-12);
    }

    [Theory]
    [InlineData(1, 2, 1, 4)]
    [InlineData(1, 2, 0, 4)]
    [InlineData(0, 2, 1, 0)]
    [InlineData(0, 2, 0, 0)]
    [InlineData(0.5, 2, 0, 1)]
    [InlineData(0.5, 0, 1, 0)]
    [InlineData(1, 0, 0, 0)]
    public void Durable_variance_at_the_edges(double gamma, double sd, double noise, double expected) =>
        Assert.Equal(expected, Ar1(Arm(gamma, sd, noise)).CreateBelief().DurableVariance(0), 1e-12);

    [Fact]
    public void The_filter_updates_and_reverts_by_the_formulas()
    {
        var belief = Ar1(Arm(0.5, sd: 2, noise: 1, mean: 10)).CreateBelief();
        belief.Observe(0, 15);
        Assert.Equal(14, belief.Mean(0), 1e-12);
        Assert.Equal(0.8, belief.Variance(0), 1e-12);
        belief.Advance();
        Assert.Equal(12, belief.Mean(0), 1e-12);
        Assert.Equal(3.2, belief.Variance(0), 1e-12);
    }

    [Fact]
    public void A_deviation_halves_in_one_half_life()
    {
        var belief = Ar1(new Ar1Arm { HalfLife = 6.5, Sd = 1, Noise = 0 }).CreateBelief();
        belief.Observe(0, 8);
        belief.Advance(6.5);
        Assert.Equal(4, belief.Mean(0), 1e-12);
        Assert.Equal(0.75, belief.Variance(0), 1e-12);
    }

    [Fact]
    public void An_arm_with_no_spread_and_no_noise_is_a_known_constant()
    {
        var model = Ar1(Arm(0.5, 0, 0, mean: -5), Arm(1, 0, 0, mean: -1));
        var result = Experiment(model, 50, 40, new PredictiveSampling(), new ThompsonSampling()).Run();
        Assert.All(result.Cells, cell => Assert.Equal(new Estimate(-1, 0), cell.Reward));
    }

    [Fact]
    public void The_environment_keeps_its_variance_and_has_the_correlation_gamma()
    {
        var environment = Ar1(Arm(0.7, sd: 2, mean: 5)).CreateEnvironment();
        var rng = new Rng(1);
        var pairs = Enumerable.Range(0, 100_000).Select(_ =>
        {
            environment.Start(rng);
            var first = environment.Means[0] - 5;
            environment.Advance(rng);
            return (First: first, Second: environment.Means[0] - 5);
        }).ToList();
        Check.Near(4, Estimate.Of(pairs.Select(pair => pair.Second * pair.Second)));
        Check.Near(0.7 * 4, Estimate.Of(pairs.Select(pair => pair.First * pair.Second)));
    }

    [Fact]
    public void A_clipped_arm_pays_its_true_mean_on_average()
    {
        var environment = (Ar1(Arm(1, sd: 0, noise: 0.5, mean: 0.9)) with { Clip = [0, 1] }).CreateEnvironment();
        var rng = new Rng(1);
        environment.Start(rng);
        Assert.InRange(environment.Means[0], 0.7, 0.8);
        Check.Near(environment.Means[0], Estimate.Of(200_000, () => environment.Reward(0, rng)));
    }

    [Theory]
    [InlineData(0.001)]
    [InlineData(0.3)]
    [InlineData(50)]
    public void A_clipped_mean_matches_its_closed_form(double sd)
    {
        double Excess(double mean) => (mean * Gaussian.Cdf(mean / sd)) + (sd * Normal.PDF(0, 1, mean / sd));
        for (var z = -12.0; z < 12; z += 0.01)
        {
            var mean = 2 + (z * sd);
            Assert.Equal(2 + Excess(mean - 2) - Excess(mean - 3), ClippedNormal.Mean(mean, sd, 2, 3), 2e-8 * sd);
        }
    }

    [Fact]
    public void With_no_noise_a_clipped_mean_is_the_mean_clipped() =>
        Assert.Equal([2, 2, 2.5, 3], [.. new[] { -1e12, 2, 2.5, 7 }.Select(mean => ClippedNormal.Mean(mean, sd: 0, 2, 3))]);
}
