using static PsOrleans.Tests.Make;

namespace PsOrleans.Tests;

public class ExperimentTests
{
    private static readonly ExperimentResult Result =
        Experiment(Durability, 1000, 6000, Array.ConvertAll(["ps", "ts", "greedy", "random"], Policy)).Run();

    // The figures and their errors come from an independent implementation.
    [Fact]
    public void The_two_armed_bandit_gives_the_known_figures()
    {
        var ps = Result.Cell("ps");
        Check.Near(0.19450, ps.Reward, 0.00132);
        Check.Near(0.21739, ps.Exploration, 0.00026);
        Check.Near(0.10558, ps.Regret!.Hindsight, 0.00183);
        Check.Near(0.10626, ps.Regret.Foresight, 0.00159);
        Check.Near(0.36939, ps.Regret.Dynamic, 0.00159);
        Check.Near(0.12168, Result.Cell("ts").Reward, 0.00127);
        Check.Near(0.16665, Result.Cell("greedy").Reward, 0.00116);
    }

    [Fact]
    public void Random_play_has_the_closed_forms()
    {
        var random = Result.Cell("random");
        Check.Near(0, random.Reward);
        Check.Near(1 / Math.Sqrt(Math.PI), random.Regret!.Dynamic);
        Check.Near(0.5, random.Share!["2"]);
        Assert.Equal(Math.Sqrt(0.25 / 1000 / 6000), random.Share["2"].Se, 1e-5);
        Assert.Equal(new Estimate(0, 0), Result.Cell("greedy").Exploration);
    }

    [Fact]
    public void Comparisons_are_against_the_best_and_tighter_for_being_paired()
    {
        var ps = Result.Cell("ps").Reward!.Value;
        var ts = Result.Cell("ts").Reward!.Value;
        var gap = Result.Comparisons.Single(each => each.Policy == "ts");
        Assert.All(Result.Comparisons, each => Assert.Equal("ps", each.Against));
        Assert.Equal(ts.Mean - ps.Mean, gap.Mean, 1e-12);
        Assert.InRange(gap.Se, 1e-5, double.Hypot(ps.Se, ts.Se) / 3);
    }

    [Fact]
    public void A_curve_passes_through_the_result_of_a_shorter_horizon()
    {
        var curve = Result.Cell("ps").Curves.Single(each => each.Measure == "reward");
        var shorter = Experiment(Durability, curve.Steps[9], 6000, new PredictiveSampling()).Run().Cells[0].Reward!.Value;
        Assert.Equal(shorter.Mean, curve.Values[9].Mean, 1e-12);
        Assert.Equal(shorter.Se, curve.Values[9].Se, 1e-12);
    }

    [Fact]
    public void Neither_threads_nor_other_policies_change_a_cell()
    {
        var alone = Experiment(Durability, 1000, 6000, new ThompsonSampling()).Run(threads: 1);
        Assert.Equal(CellsOf(Result with { Cells = [Result.Cell("ts")] }), CellsOf(alone));
    }

    [Fact]
    public void Ps_is_ts_where_nothing_drifts_and_greedy_with_no_lookahead()
    {
        var blind = new PredictiveSampling { Name = "blind", Lookahead = 0 };
        var result = Experiment(Ar1(Arm(1), Arm(1)), 200, 200, Policy("ps"), Policy("ts"), blind, new Greedy()).Run();
        Assert.Equal(result.Cell("ts").Reward, result.Cell("ps").Reward);
        Assert.Equal(result.Cell("greedy").Reward, result.Cell("blind").Reward);
    }

    [Fact]
    public void A_wrong_assumption_is_played_and_exploration_is_still_judged_by_the_truth()
    {
        var fooled = new Greedy { Assume = Ar1(Arm(1, sd: 0, mean: 9), Arm(1, sd: 0)) };
        var cell = Experiment(Ar1(Arm(1, sd: 0), Arm(1, sd: 0, mean: 1)), 20, 5, fooled).Run().Cells[0];
        Assert.Equal((0, 1, 1), (cell.Reward!.Value.Mean, cell.Exploration!.Value.Mean, cell.Share!["1"].Mean));
    }

    [Fact]
    public void Minimizing_mirrors_maximizing()
    {
        var model = Durability with { Goal = Goal.Minimize };
        var result = Experiment(model, 1000, 1000, new ThompsonSampling(), new PredictiveSampling()).Run();
        Check.Near(-0.19450, result.Cell("ps").Reward, 0.00132);
        Check.Near(0.10626, result.Cell("ps").Regret!.Foresight, 0.00159);
        Assert.Equal("ps", result.Comparisons.Single().Against);
    }

    [Fact]
    public void A_table_offers_only_the_arms_with_a_value()
    {
        var table = new RewardTable(["a", "b"], new[] { 1, double.NaN, double.NaN, 4, 2, 6 });
        var cell = Experiment(new TableModel { Table = table }, null, 4000, new UniformRandom()).Run().Cells[0];
        Assert.Equal(3, cell.Horizon);
        Check.Near(3, cell.Reward);
        Check.Near(2.0 / 3, cell.Regret!.Dynamic);
        Assert.Equal((null, null, null), (cell.Regret.Hindsight, cell.Regret.Foresight, cell.Exploration));
    }

    [Fact]
    public void What_was_not_asked_for_is_null()
    {
        var cell = Experiment(Durability, 10, 10, new Greedy()).RunForReward().Cells[0];
        Assert.NotNull(cell.Reward);
        Assert.Equal((null, null, null), (cell.Regret, cell.Exploration, cell.Share));
    }

    [Fact]
    public void The_standard_error_survives_a_large_offset()
    {
        Estimate Reward(double mean) => Experiment(Ar1(Arm(0.5, mean: mean)), 10, 500, new Greedy()).Run().Cells[0].Reward!.Value;
        Assert.Equal(Reward(0).Se, Reward(1e9).Se, 1e-6);
    }

    // Each is about a minute's work for one thread.
    [Theory]
    [InlineData("{ model: ar1, arms: { gamma: 0.9, sd: 1, noise: 1, count: 2 } }", 1_000_000)]
    [InlineData("{ model: modulated, arms: { prior: { values: [0.2, 0.8] }, redraw: 0.1, count: 2 } }", 100_000)]
    public void A_minutes_work_has_two_shards_for_each_of_200_threads(string model, long trials)
    {
        var plan = Make.Experiment(Make.Model(model), 1000, trials, new PredictiveSampling()).SinglePlan();
        Assert.InRange(plan.ShardCount, 400, 512);
        Assert.Equal(trials, Enumerable.Range(0, plan.ShardCount).Sum(shard => plan.TrialsOf(shard).Count));
    }
}
