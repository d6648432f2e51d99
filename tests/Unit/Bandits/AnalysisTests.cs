using static PsOrleans.Tests.Make;

namespace PsOrleans.Tests;

public class AnalysisTests
{
    private static readonly Prior Coin = new() { Values = [0, 1] };

    // These functions return no standard error, so it is taken from independent runs.
    private static readonly int[] Seeds = [.. Enumerable.Range(1, 30)];

    [Fact]
    public void A_noiseless_AR1_arm_tells_what_a_Gaussian_pair_does()
    {
        var information = Information.Predictive(Ar1(Arm(0.6, noise: 0)), horizon: 3);
        Assert.Equal(-Math.Log(1 - 0.36) / 2, information[0], 1e-12);
        Assert.Equal(Math.Log(1 + 0.36) / 2, information[2], 1e-12);
    }

    [Fact]
    public void A_coins_information_is_that_of_its_Markov_chain()
    {
        var model = Modulated(Coin, redraw: 0.5);
        var runs = Seeds.Select(seed => Information.Predictive(model, horizon: 20, trials: 2000, seed)).ToList();

        Assert.Equal(Math.Log(2) - Discrete.Entropy(0.25), runs[0][0], 1e-9);
        Check.Near(Discrete.Entropy(0.375) - Discrete.Entropy(0.25), Estimate.Of(runs.Select(run => run.Skip(1).Average())));
        Check.Near(
            RegretBounds.Modulated(model, 20), Estimate.Of(runs.Select(run => RegretBounds.PredictiveSampling(1, 0.5, run))));
    }

    [Fact]
    public void A_stationary_bandits_information_sums_to_its_entropy()
    {
        var model = Modulated(new Prior { Values = [0.2, 0.8] }, 0);
        Check.Near(Math.Log(2), Estimate.Of(Seeds.Select(seed => Information.Predictive(model, 100, 2000, seed).Sum())));
    }

    [Fact]
    public void The_ratio_of_ps_keeps_its_bound_and_the_general_bound_covers_its_regret()
    {
        var model = KnownAndCoin(0.1);
        var ratios = Information.Ratio(model, new PredictiveSampling(), horizon: 30, trials: 20_000);
        Assert.All(ratios, ratio => Assert.InRange(ratio, 1e-3, 1));

        var regret = Experiment(model, 30, 20_000, new PredictiveSampling()).Run().Cells[0].Regret!.Foresight!.Value.Mean;
        Assert.InRange(
            RegretBounds.General(ratios, Information.Predictive(model, 30)),
            regret,
            RegretBounds.Modulated(model, 30));
    }

    [Fact]
    public void The_first_ratio_of_random_play_has_its_closed_form()
    {
        // Foresight earns ½·0.95 + ½·0.9 against 0.7, and half of the plays learn ln 2 − H(0.05).
        var ratios = Seeds.Select(seed => Information.Ratio(KnownAndCoin(0.1), new UniformRandom(), 1, trials: 20_000, seed)[0]);
        Check.Near(0.225 * 0.225 / ((Math.Log(2) - Discrete.Entropy(0.05)) / 2), Estimate.Of(ratios));
    }

    [Fact]
    public void The_modulated_bounds_have_their_known_crossings_and_ends()
    {
        double Bound(double redraw) => RegretBounds.Modulated(KnownAndCoin(redraw), 1_000_000_000);
        Assert.InRange(RegretBounds.RandomAtLeast(0.9), Bound(0.7065), Bound(0.7055));
        Assert.Equal(
            [false, true],
            new[] { 0.8185, 0.8195 }.Select(redraw => Bound(redraw) < RegretBounds.ThompsonAtLeast(0.9, redraw)));
        Assert.Equal((0.25 / 4) - (0.5 / 20), RegretBounds.ThompsonAtLeast(0.9, 0.5), 1e-12);
        Assert.Equal(0, Bound(1));
        Assert.Equal(Math.Sqrt(Math.Log(2) / 100), RegretBounds.Modulated(KnownAndCoin(0), 100), 1e-12);
        Assert.Equal(
            Math.Sqrt((0.5 + (9 * 2.25)) * Math.Log(2) / 10),
            RegretBounds.ModulatedByEntropy(KnownAndCoin(0.5), 10),
            1e-12);
        Assert.Equal(Math.Cbrt(2 * Math.Log(2) * 0.25 * 0.9), RegretBounds.Rexp3(KnownAndCoin(0.5), 10), 1e-12);
    }

    private static ModulatedModel KnownAndCoin(double redraw) =>
        new() { Arms = [new() { Prior = 0.9 }, new() { Prior = Coin, Redraw = redraw }] };
}
