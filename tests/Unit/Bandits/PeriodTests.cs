namespace PsOrleans.Tests;

/// <summary>Tables whose rows are periods of many plays.</summary>
public class PeriodTests
{
    private static readonly RewardTable Rates = new(["a", "b"], new[] { 0.1, 0.3, 0.2, double.NaN, 0.5, 0.1 });

    [Theory]
    [InlineData(7, 0.3)]
    [InlineData(1000, 0.002)]
    [InlineData(4_000_000_000, 0.97)]
    public void Binomial_draws_have_their_mean_and_variance(long tries, double probability)
    {
        var rng = new Rng(1);
        var deviations = Enumerable.Range(0, 20_000)
            .Select(_ => rng.NextBinomial(tries, probability) - (tries * probability))
            .ToList();
        Check.Near(0, Estimate.Of(deviations));
        Check.Near(tries * probability * (1 - probability), Estimate.Of(deviations.Select(each => each * each)));
    }

    [Fact]
    public void Each_period_counts_by_its_plays_however_many_they_are()
    {
        var model = new TableModel { Table = Rates, Plays = [1_000_000_000, 3_000_000_000, 6_000_000_000] };
        var cells = Run(model, trials: 2, new UniformRandom(), new FixedArm { Arm = "b" });

        Assert.Equal(10_000_000_000, cells[0].Horizon);
        Assert.Equal((0.1 * 0.2) + (0.3 * 0.2) + (0.6 * 0.3), cells[0].Reward!.Value.Mean, 1e-12);
        Assert.Equal(0.7, cells[1].Share!["b"].Mean, 1e-12);
        Assert.Equal(0.6 * 0.4, cells[1].Regret!.Dynamic!.Value.Mean, 1e-12);
    }

    [Fact]
    public void Rewards_arrive_only_when_their_period_ends()
    {
        var table = new RewardTable(["a", "b"], new[] { 0.1, 0.9, 0.1, 0.9 });
        var cell = Run(new TableModel { Table = table, Plays = [1000, 1000] }, trials: 50, new Greedy())[0];
        Check.Near((0.5 + 0.9) / 2, cell.Reward);
    }

    [Fact]
    public void Policies_earn_what_they_do_play_by_play_with_rewards_in_batches()
    {
        const int Periods = 8;
        const int Plays = 250;
        double[] means = [0.1, 0.16];
        Policy[] policies = [new ThompsonSampling(), new SlidingWindowThompson { Window = 600 }];
        var table = new RewardTable(["a", "b"], Enumerable.Repeat(means, Periods).SelectMany(row => row).ToArray());
        var model = new TableModel { Table = table, Plays = [.. Enumerable.Repeat((long)Plays, Periods)] };
        var inPeriods = Run(model, 150, policies);
        var oneByOne = Run(
            new PiecewiseModel { Segments = [new() { Steps = Periods * Plays, Means = means }], Batch = Plays }, 150, policies);

        Assert.All(inPeriods.Zip(oneByOne), pair =>
            Check.Near(pair.Second.Reward!.Value.Mean, pair.First.Reward, pair.Second.Reward.Value.Se));
    }

    [Fact]
    public void Plays_must_fit_the_table()
    {
        Check.Refused(() => new TableModel { Table = Rates, Plays = [1, 2] }.Check(), "plays");
        Check.Refused(() => new TableModel { Table = Rates, Plays = [1, 2, 3], Batch = 5 }.Check(), "batch");
        Check.Refused(() => new TableModel { Table = new RewardTable(["a"], new[] { 2.5 }), Plays = [9] }.Check(), "noise");
    }

    private static IReadOnlyList<Cell> Run(Model model, int trials, params Policy[] policies) =>
        Make.Experiment(model, horizon: null, trials, policies).Run().Cells;
}
