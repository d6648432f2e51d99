using System.Runtime.Intrinsics;

namespace PsOrleans.Tests;

public class RandomTests
{
    private const int Draws = 2_000_000;

    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 1)]
    [InlineData(3, 0)]
    [InlineData(4, 3)]
    [InlineData(6, 15)]
    public void Normals_have_the_moments_of_the_normal_distribution(int power, double moment)
    {
        var rng = new Rng(1);
        Check.Near(moment, Estimate.Of(Draws, () => Math.Pow(rng.NextNormal(), power)));
    }

    [Fact]
    public void Normals_have_its_tails_on_both_sides()
    {
        const int Many = 40_000_000;
        double[] probabilities = [0.158655254, 0.0227501319, 0.00134989803, 3.16712418e-5, 2.86651572e-7];
        var rng = new Rng(2);
        var beyond = new int[2, 8];
        for (var i = 0; i < Many; i++)
        {
            var draw = rng.NextNormal();
            for (var sds = 1; sds < Math.Abs(draw); sds++)
                beyond[draw > 0 ? 1 : 0, sds - 1]++;
        }

        foreach (var (index, probability) in probabilities.Index())
            Assert.All([0, 1], side => Check.Binomial(probability, Many, beyond[side, index]));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(64)]
    public void Normals_within_a_stream_are_independent(int lag)
    {
        var rng = new Rng(3);
        var draws = Enumerable.Range(0, Draws / 4).Select(_ => rng.NextNormal()).ToList();
        AssertIndependent([.. draws.Zip(draws.Skip(lag))]);
    }

    [Theory]
    [InlineData(1, 0, 0)]
    [InlineData(0, 1, 0)]
    [InlineData(1, -1, 0)]
    [InlineData(0, 0, 1)]
    public void Neighbouring_streams_are_independent_from_their_first_draw(int seeds, int trials, int purposes)
    {
        var rng = new Rng(0);
        double First(StreamKey key)
        {
            rng.Reset(key);
            return rng.NextNormal();
        }

        var pairs = Enumerable.Range(1, 200_000).Select(trial => (
            First(new StreamKey(1, trial, Purpose.Drift)),
            First(new StreamKey(1 + seeds, trial + trials, Purpose.Drift + purposes))));
        AssertIndependent([.. pairs]);
    }

    [Fact]
    public void Uniform_draws_fill_their_range_evenly()
    {
        var rng = new Rng(4);
        Check.Near(1.0 / 3, Estimate.Of(Draws, () => Math.Pow(rng.NextDouble(), 2)));
        var counts = Enumerable.Range(0, 70_000).CountBy(_ => rng.Next(7)).ToDictionary();
        Assert.Equal(Enumerable.Range(0, 7), counts.Keys.Order());
        Assert.All(counts.Values, count => Check.Binomial(1.0 / 7, 70_000, count));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(0.6, 2.5)]
    [InlineData(0.05, 0.2)]
    [InlineData(300, 4)]
    public void Beta_draws_follow_their_distribution(double alpha, double beta)
    {
        var rng = new Rng(5);
        var quantiles = Enumerable.Range(0, 200_000)
            .Select(_ => rng.NextBetas(Vector128.Create(alpha), Vector128.Create(beta)))
            .Select(pair => (A: Quantile(pair[0]), B: Quantile(pair[1])))
            .ToList();
        foreach (var level in new[] { 0.002, 0.1, 0.5, 0.9, 0.99 })
            Check.Near(level, Estimate.Of(quantiles.Select(pair => pair.B < level ? 1.0 : 0)));
        Check.Near(0.25, Estimate.Of(quantiles.Select(pair => pair.A * pair.B)));

        double Quantile(double draw) => MathNet.Numerics.SpecialFunctions.BetaRegularized(alpha, beta, draw);
    }

    // Uncorrelated values, and uncorrelated squares, which a shared Box-Muller radius could spoil.
    private static void AssertIndependent(List<(double A, double B)> pairs)
    {
        Check.Near(0, Estimate.Of(pairs.Select(pair => pair.A * pair.B)));
        Check.Near(0, Estimate.Of(pairs.Select(pair => ((pair.A * pair.A) - 1) * ((pair.B * pair.B) - 1))));
    }
}
