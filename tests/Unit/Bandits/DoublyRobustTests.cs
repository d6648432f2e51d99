namespace PsOrleans.Tests;

public class DoublyRobustTests
{
    private static readonly string[] Arms = ["A", "B"];
    private static readonly Policy[] Simple = [new FixedArm { Arm = "B" }, new UniformRandom()];

    [Fact]
    public void It_is_unbiased_and_its_intervals_cover_and_it_beats_the_others_where_the_level_drifts()
    {
        const int Logs = 200;
        const int Rows = 500;
        var rng = new Rng(1);
        double Level(int row) => 20 + (5 * Math.Sin(row / 40.0));
        var level = Enumerable.Range(0, Rows).Average(Level);
        var results = Enumerable.Range(0, Logs)
            .Select(_ => Evaluate(SkewedLog(rng, Rows, (row, arm) => Level(row) + arm + rng.NextNormal()), Simple))
            .ToList();

        Check.Near(level + 1, Estimate.Of(results.Select(result => result.Policies[0].Dr!.Value.Mean)));
        Check.Near(0.5, Estimate.Of(results.Select(result => result.Difference(0, 1)!.Value.Mean)));
        Check.Near(0.8, Estimate.Of(results.Select(result => result.Policies[0].OverLogged!.Value.Mean)));

        // 95% of 200 is 190, with a standard deviation of 3.
        Assert.InRange(results.Count(result => Covers(result.Policies[0].Dr, level + 1)), 181, Logs);
        Assert.InRange(results.Count(result => Covers(result.Difference(1, 0), -0.5)), 181, 199);

        double Error(Func<Evaluation, Estimate?> estimate) =>
            Math.Sqrt(results.Average(result => Math.Pow(estimate(result.Policies[0])!.Value.Mean - level - 1, 2)));
        Assert.InRange(Error(each => each.Dr), 0, 0.6 * Error(each => each.Snips));
        Assert.InRange(Error(each => each.Dr), 0, 0.1 * Error(each => each.Ips));
    }

    [Fact]
    public void An_offset_in_the_rewards_moves_it_by_just_that()
    {
        Estimate Dr(double offset)
        {
            var rng = new Rng(2);
            return Evaluate(SkewedLog(rng, 300, (_, arm) => offset + arm + rng.NextNormal()), Simple).Policies[0].Dr!.Value;
        }

        Assert.Equal(Dr(5).Mean + 1e6, Dr(1e6 + 5).Mean, 1e-4);
        Assert.Equal(Dr(5).Se, Dr(1e6 + 5).Se, 1e-4);
    }

    [Fact]
    public void Weights_undo_the_sampling_of_a_log()
    {
        // Every click is kept, and one in ten of the rest.
        var rng = new Rng(3);
        var all = SkewedLog(rng, 100_000, (_, arm) => rng.NextBernoulli(0.02 + (0.03 * arm)));
        var kept = Enumerable.Range(0, all.Rows).Where(row => all.Rewards.Span[row] == 1 || rng.Next(10) == 0).ToList();
        T[] Kept<T>(Memory<T> values) => [.. kept.Select(row => values.Span[row])];
        var sample = new PlayLog(Arms, Kept(all.Played), Kept(all.Rewards), Kept(all.Probabilities))
        {
            Weights = Array.ConvertAll(Kept(all.Rewards), reward => reward == 1 ? 1.0 : 10),
        };

        var result = Evaluate(sample, Simple);
        var fixedArm = result.Policies[0];
        Check.Near(0.026, result.Logged);
        Assert.All([fixedArm.Ips, fixedArm.Snips, fixedArm.Dr], estimate => Check.Near(0.05, estimate));
        Assert.InRange(fixedArm.Dr!.Value.Se, 0.001, 1.1 * fixedArm.Snips!.Value.Se);
    }

    [Fact]
    public void Totals_give_the_estimates_of_their_single_plays()
    {
        (int Arm, int Plays, int Clicks)[] totals = [(0, 800, 80), (1, 200, 60)];
        var plays = totals.SelectMany(total => Enumerable.Range(0, total.Plays).Select(play => (total.Arm, play < total.Clicks)));
        var single = new PlayLog(
            Arms,
            plays.Select(play => play.Arm).ToArray(),
            plays.Select(play => play.Item2 ? 1.0 : 0).ToArray(),
            plays.Select(play => play.Arm == 0 ? 0.8 : 0.2).ToArray());
        var summed = new PlayLog(Arms, new[] { 0, 1 }, new[] { 0.1, 0.3 }, new[] { 0.8, 0.2 })
        {
            Counts = new[] { 800.0, 200 },
            Periods = new int[2],
            HasBinaryTotals = true,
        };

        foreach (var (expected, actual) in Evaluate(single, Simple).Policies.Zip(Evaluate(summed, Simple).Policies))
        {
            Assert.Equal(expected.Ips!.Value.Mean, actual.Ips!.Value.Mean, 1e-12);
            Assert.Equal(expected.Ips.Value.Se, actual.Ips.Value.Se, 1e-12);
            Assert.Equal(expected.Snips!.Value.Se, actual.Snips!.Value.Se, 1e-12);
            Assert.Equal(expected.EffectiveSampleSize, actual.EffectiveSampleSize, 1e-9);
            Assert.Equal(expected.Snips.Value.Mean, actual.Dr!.Value.Mean, 1e-12);
        }
    }

    [Fact]
    public void A_policy_learns_billions_of_plays_from_earlier_periods_only()
    {
        var log = Periods([0.1, 0.3, 0.1, 0.3, 0.1, 0.3, 0.1, 0.3], count: 2e9) with { HasBinaryTotals = true };
        var result = Evaluate(log, new Greedy(), new Ucb1());

        // In the first of four periods, greedy knows nothing and earns the average.
        Assert.Equal((0.2 + (3 * 0.3)) / 4, result.Policies[0].Dr!.Value.Mean, 1e-3);
        Assert.InRange(result.Policies[1].Dr!.Value.Mean, 0.25, 0.3);
        Assert.Equal(1.6e10, result.Plays);
        Assert.Contains("sample", Assert.Single(result.Notes));
    }

    [Fact]
    public void Totals_of_amounts_take_their_spread_from_the_changes_between_periods()
    {
        // Plays have a standard deviation of 10, so the mean of 100 has 1, and that of 40,000 has 0.05.
        var rng = new Rng(4);
        var log = Periods([.. Enumerable.Range(0, 800).Select(row => 50 + (row % 2) + rng.NextNormal())], count: 100);
        Assert.Equal(0.05, Evaluate(log, Simple).Policies[0].Snips!.Value.Se, 0.008);

        var once = Evaluate(Periods([50, 51], count: 100), Simple);
        Assert.Equal(new Estimate(51, double.NaN), once.Policies[0].Snips);
        Assert.Contains(once.Notes, note => note.Contains("no intervals"));
    }

    [Fact]
    public void Only_the_top_slot_of_a_ranking_is_scored()
    {
        var rng = new Rng(5);
        var top = SkewedLog(rng, 500, (_, arm) => arm + rng.NextNormal());
        T[] Ranked<T>(Memory<T> values, Func<T, T> second) =>
            [.. values.ToArray().SelectMany(value => new[] { value, second(value) })];
        var rankings = new PlayLog(
            Arms, Ranked(top.Played, arm => 1 - arm), Ranked(top.Rewards, _ => -9), Ranked(top.Probabilities, _ => 1))
        {
            Slots = Enumerable.Range(0, 1000).Select(row => 1 + (row % 2)).ToArray(),
        };

        var result = Evaluate(rankings, new Greedy());
        Assert.Equal(Evaluate(top, new Greedy()).Policies, result.Policies);
        Assert.Contains("top slot", Assert.Single(result.Notes));
    }

    [Fact]
    public void Many_arms_are_evaluated_in_stretches_with_progress()
    {
        const int Rows = 20_000;
        const int Many = 200;
        var rng = new Rng(6);
        var played = Enumerable.Range(0, Rows).Select(_ => rng.Next(Many)).ToArray();
        var log = new PlayLog(
            [.. Enumerable.Range(0, Many).Select(arm => $"{arm}")],
            played,
            Array.ConvertAll(played, arm => (arm % 2) + (0.1 * rng.NextNormal())),
            Array.ConvertAll(played, _ => 1.0 / Many));
        List<double> progress = [];
        var result = LogEvaluation.Of(log, [new UniformRandom(), new FixedArm { Arm = "7" }], Goal.Maximize, 1, progress.Add);

        Check.Near(0.5, result.Policies[0].Dr);
        Check.Near(1, result.Policies[1].Dr);
        Assert.Contains("every 2 rows", Assert.Single(result.Notes));
        Assert.Equal(progress.Order(), progress);
        Assert.True(progress is [< 0.1, .., 1]);
    }

    [Theory]
    [InlineData("ps")]
    [InlineData("ts")]
    [InlineData("pucb")]
    [InlineData("pids")]
    public void Integrated_probabilities_are_those_of_the_agents_choices(string kind)
    {
        const int Choices = 20_000;
        var agent = Make.Policy(kind).CreateAgent(Make.Auto(4) with { Goal = Goal.Minimize }, seed: 1);
        var rng = new Rng(7);
        for (var step = 0; step < 24; step++)
            agent.Observe(step % 4, rng.NextNormal());

        int[] offered = [0, 1, 3];
        var probabilities = new double[4];
        agent.GetProbabilities(offered, Choices, probabilities);
        var choices = Enumerable.Range(0, Choices).Select(_ => agent.Select(offered)).ToList();
        Assert.All(
            offered, arm => Assert.Equal(choices.Count(choice => choice == arm) / (double)Choices, probabilities[arm], 0.02));
    }

    private static bool Covers(Estimate? estimate, double truth) =>
        Math.Abs(estimate!.Value.Mean - truth) < 1.96 * estimate.Value.Se;

    private static LogEvaluation Evaluate(PlayLog log, params Policy[] policies) =>
        LogEvaluation.Of(log, policies, Goal.Maximize, 1);

    // B is played with a probability of 0.2.
    private static PlayLog SkewedLog(Rng rng, int rows, Func<int, int, double> reward)
    {
        var played = Enumerable.Range(0, rows).Select(_ => rng.NextDouble() < 0.2 ? 1 : 0).ToArray();
        var rewards = played.Select((arm, row) => reward(row, arm)).ToArray();
        return new PlayLog(Arms, played, rewards, Array.ConvertAll(played, arm => arm == 1 ? 0.2 : 0.8));
    }

    // Totals of an even test: A's and then B's mean in each period.
    private static PlayLog Periods(double[] means, double count) =>
        new(Arms, means.Select((_, row) => row % 2).ToArray(), means, Array.ConvertAll(means, _ => 0.5))
        {
            Counts = Array.ConvertAll(means, _ => count),
            Periods = means.Select((_, row) => row / 2).ToArray(),
        };
}
