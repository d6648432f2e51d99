using PsOrleans.Data;
using static PsOrleans.Tests.Make;

namespace PsOrleans.Tests;

public class AutoTests
{
    private static readonly AutoModel ThreeArms = Auto(3);
    private static readonly PredictiveSampling ToldNothing = new() { Name = "auto", Assume = new AutoModel() };

    [Fact]
    public void It_earns_nearly_what_knowing_the_model_earns()
    {
        var experiment = Experiment(Durability, 5000, 200, new PredictiveSampling(), ToldNothing);
        var result = experiment.RunForReward();

        // docs/guides/choosing.md says 94%, so the paired loss is at most 6.5% before rounding.
        var loss = result.Compare("ar1", "ps", against: "auto");
        Check.AtMost(0.065 * result.Cell("ps").Reward!.Value.Mean, new Estimate(loss.Mean, loss.Se));
    }

    [Fact]
    public void Where_nothing_drifts_it_loses_little_more_than_knowing_so()
    {
        var model = Model("{ model: piecewise, segments: { steps: 5000, means: [0.5, 0.4, 0.3] } }");
        var result = Experiment(model, null, 400, new NaiveThompson(), ToldNothing).Run();

        // docs/guides/choosing.md says about the same regret, so the paired loss is at most a tenth of it.
        var loss = result.Compare("piecewise", "naive-ts", against: "auto");
        var regret = result.Cell("naive-ts").Regret!.Dynamic!.Value;
        Check.AtMost(0.1 * regret.Mean, new Estimate(loss.Mean, double.Hypot(loss.Se, 0.1 * regret.Se)));
    }

    [Fact]
    public void It_learns_the_level_the_noise_and_the_lifetime()
    {
        var environment = Ar1(Arm(0.9, sd: 20, noise: 10, mean: 500)).CreateEnvironment();
        var rng = new Rng(1);
        var belief = Auto(1).CreateBelief();
        var exact = Ar1(Arm(0.9, 20, 10, 500)).CreateBelief();
        environment.Start(rng);
        for (var step = 0; step < 20_000; step++, environment.Advance(rng))
        {
            var reward = environment.Reward(0, rng);
            Array.ForEach([belief, exact], each => each.Observe(0, reward));
            Array.ForEach([belief, exact], each => each.Advance());
        }

        Assert.Equal(exact.Mean(0), belief.Mean(0), 3.0);
        Assert.Equal(1, belief.NoiseVariance(0) / 100, 0.35);

        // The true lifetime is 10, and the grid's nearest are about seven times apart. A longer one makes more of the variance
        // durable, up to all of it.
        Assert.InRange(belief.DurableVariance(0), 0.65 * exact.DurableVariance(0), exact.Variance(0));
        Assert.InRange(belief.Lifetime(0), 10 / 7.0, 10 * 7);
    }

    [Theory]
    [InlineData("ps")]
    [InlineData("pucb")]
    [InlineData("pids")]
    public void Its_choices_do_not_depend_on_the_unit_or_the_offset(string policy)
    {
        List<int> Choices(double unit, double offset)
        {
            var agent = Policy(policy).CreateAgent(ThreeArms, seed: 1);
            var rng = new Rng(2);
            return [.. Enumerable.Range(0, 400).Select(step =>
            {
                var arm = agent.Select();
                agent.Observe(arm, offset + (unit * (step < 5 ? 0 : Math.Sin((step / 40.0) + arm) + rng.NextNormal())));
                return arm;
            })];
        }

        Assert.Equal(Choices(1, 0), Choices(1e-7, 0));
        Assert.Equal(Choices(1, 0), Choices(3e5, -7e8));
    }

    [Theory]
    [InlineData("ps")]
    [InlineData("pucb")]
    public void An_arm_that_was_steadily_bad_is_found_once_it_turns_good(string policy)
    {
        var rewards = Enumerable.Range(0, 12_000).SelectMany(step => new[] { 10.0, step < 4000 ? 0 : 20 }).ToArray();
        var cell = Experiment(new TableModel { Table = new RewardTable(["steady", "late"], rewards) }, null, 8, Policy(policy))
            .Run()
            .Cells[0];
        Assert.InRange(cell.Share!["late"].Mean, 0.4, 0.7);
    }

    [Fact]
    public void One_timeout_does_not_blind_it()
    {
        var rng = new Rng(1);
        var rewards = Enumerable.Range(0, 9000).Select(cell => 100 + (50 * (cell % 3)) + (10 * rng.NextNormal())).ToArray();
        rewards[300] = 60_000;
        var model = new TableModel { Table = new RewardTable(["fast", "middling", "slow"], rewards), Goal = Goal.Minimize };
        var result = Experiment(model, null, 4, new PredictiveSampling(), new PredictiveUcb()).Run();
        Assert.All(result.Cells, cell => Assert.InRange(cell.Share!["fast"].Mean, 0.9, 1));
    }

    [Fact]
    public void Clicks_near_one_in_a_hundred_do_not_starve_the_better_arm()
    {
        var model = Model("{ model: piecewise, segments: { steps: 30000, means: [0.005, 0.015] } }");
        Assert.InRange(Experiment(model, null, 16, new PredictiveSampling()).Run().Cells[0].Share!["2"].Mean, 0.85, 1);
    }

    [Theory]
    [InlineData("ps", 0.41)]
    [InlineData("pucb", 0.48)]
    public void A_season_that_the_arms_share_gives_the_score_in_the_manual(string policy, double score)
    {
        var table = Files.ReadTable(Path.Join(Shell.Root, "tests/Data/shared-season.csv"), new() { Notice = _ => { } });
        var reward = Experiment(new TableModel { Table = table }, null, 64, Policy(policy)).Run().Cells[0].Reward!.Value;

        // A score of 0 is random play's reward, and 1 that of each row's best. The manual rounds it to two decimals.
        Check.AtLeast(double.Lerp(50.611, 54.982, score - 0.005), reward);
    }

    [Fact]
    public void An_arm_idle_for_ages_stays_finite()
    {
        var belief = ThreeArms.CreateBelief();
        Array.ForEach([1e12, -1e12, 3], reward => belief.Observe(0, reward));
        belief.Advance(1e12);
        belief.Observe(0, 1);
        Assert.All([0, 1], arm => Assert.True(double.IsFinite(belief.Mean(arm) + belief.Variance(arm) + belief.Lifetime(arm))));
        Assert.InRange(belief.DurableVariance(0), 1, belief.Variance(0));
    }
}
