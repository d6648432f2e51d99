using MathNet.Numerics.LinearAlgebra;
using static PsOrleans.Tests.Make;

namespace PsOrleans.Tests;

public class FitTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(0.3)]
    public void It_finds_the_drift_of_an_arm_seen_always_or_at_times(double seen)
    {
        var truth = Arm(0.9, sd: 1, noise: 0.5, mean: 1e6);
        var fits = Fit([.. Enumerable.Range(1, 24).Select(seed => Simulate(truth, 10_000, seen, seed))]);

        Func<Ar1Arm, double>[] parameters = [arm => arm.Gamma!.Value, arm => arm.Mean, arm => arm.Sd, arm => arm.Noise];
        Assert.All(parameters, parameter => Check.Near(parameter(truth), Estimate.Of(fits.Select(fit => parameter(fit.Arm)))));
    }

    [Fact]
    public void The_likelihood_is_that_of_the_joint_normal_distribution()
    {
        var arm = Simulate(Arm(0.8), 120, seen: 0.5, seed: 2);
        var fit = new Ar1Likelihood(arm).At(halfLife: 3, passes: 4);
        double Deviance(double mean, double sd, double noise)
        {
            var covariance = Matrix<double>.Build.Dense(arm.Count, arm.Count, (i, j) =>
                (sd * sd * Math.Pow(0.5, Math.Abs(arm.Steps[i] - arm.Steps[j]) / 3.0)) + (i == j ? noise * noise : 0)).Cholesky();
            var errors = Vector<double>.Build.Dense(arm.Rewards) - mean;
            return covariance.DeterminantLn + (errors * covariance.Solve(errors));
        }

        var still = new MathNet.Numerics.Statistics.RunningStatistics(arm.Rewards);
        var best = Deviance(fit.Mean, fit.Sd, fit.Noise);
        Assert.Equal(Deviance(still.Mean, 0, still.PopulationStandardDeviation) - best, fit.Evidence, 1e-3);
        Assert.All([-0.02, 0.02], nudge =>
            Assert.All(
                [
                    Deviance(fit.Mean + nudge, fit.Sd, fit.Noise),
                    Deviance(fit.Mean, fit.Sd + nudge, fit.Noise),
                    Deviance(fit.Mean, fit.Sd, fit.Noise + nudge),
                ],
                other => Assert.True(other > best)));
    }

    [Fact]
    public void The_interval_covers_the_truth_as_often_as_it_says()
    {
        const int Arms = 1000;
        var truth = new Ar1Arm { HalfLife = 8, Sd = 1, Noise = 1 };
        var fits = Fit([.. Enumerable.Range(0, Arms).Select(seed => Simulate(truth, 1000, 1, seed))]);

        Check.Binomial(0.95, Arms, fits.Count(fit => fit.HalfLife is { Low: < 8, High: > 8 }));
    }

    [Fact]
    public void Arms_that_do_not_drift_are_seldom_said_to()
    {
        var rng = new Rng(1);
        Func<double>[] draws = [rng.NextNormal, () => rng.NextBernoulli(0.01), () => Math.Exp(2 * rng.NextNormal())];
        foreach (var draw in draws)
        {
            var fits = Fit([
                .. Enumerable.Range(0, 300).Select(_ => Seen([.. Enumerable.Range(0, 400).Select(_ => draw())])),
            ]);
            Assert.InRange(fits.Count(fit => fit.Verdict == Verdict.Drifts), 0, 5);
        }
    }

    [Fact]
    public void It_tells_no_drift_from_too_little_to_tell_and_always_gives_a_valid_description()
    {
        var fits = Fit([
            Simulate(Arm(1), 500, 1, seed: 3),
            Seen([1, 2, 3]),
            Seen([]),
            Seen([.. Enumerable.Repeat(4.0, 100)]),
        ]);
        Assert.Equal([Verdict.NoDrift, Verdict.TooFew, Verdict.TooFew, Verdict.NoDrift], fits.Select(fit => fit.Verdict));
        Assert.Equal(Arm(1, sd: 0, noise: 0, mean: 4), fits[3].Arm with { Name = null });
        Ar1([.. fits.Select(fit => fit.Arm with { Name = null })]).Check();
    }

    private static DriftFit[] Fit(ArmSeries[] arms) =>
        new DriftFitter(arms) { IsBinary = arms.All(arm => arm.Rewards.All(reward => reward is 0 or 1)) }.FitAll(progress: null);

    private static ArmSeries Seen(double[] rewards) => new("a", [.. Enumerable.Range(0, rewards.Length)], rewards);

    private static ArmSeries Simulate(Ar1Arm arm, int steps, double seen, int seed)
    {
        var environment = Ar1(arm).CreateEnvironment();
        var rng = new Rng(seed);
        var rows = new List<(int Step, double Reward)>();
        environment.Start(rng);
        for (var step = 0; step < steps; step++, environment.Advance(rng))
        {
            if (rng.NextDouble() < seen)
                rows.Add((step, environment.Reward(0, rng)));
        }

        return new ArmSeries("a", [.. rows.Select(row => row.Step)], [.. rows.Select(row => row.Reward)]);
    }
}
