namespace PsOrleans.Tests;

public class EvaluationTests
{
    [Fact]
    public void The_estimates_follow_their_formulas()
    {
        // Random play's weights are 0.5/0.8 and 0.5/0.2, and the row with no reward is left out.
        var random = Evaluate(new UniformRandom(), (0, 1, 0.8), (0, 0, 0.8), (1, 2, 0.2), (1, double.NaN, 0.2));
        Assert.Equal((0.625 + 5) / 3, random.Ips!.Value.Mean, 1e-12);
        Assert.Equal(1.5, random.Snips!.Value.Mean, 1e-12);
        Assert.Equal(
            Math.Sqrt(Math.Pow(0.625 * 0.5, 2) + Math.Pow(0.625 * 1.5, 2) + Math.Pow(2.5 * 0.5, 2)) / 3.75,
            random.Snips.Value.Se,
            1e-12);
        Assert.Equal(2, random.EffectiveSampleSize, 1e-12);
    }

    [Fact]
    public void A_skewed_log_gives_each_policys_true_reward()
    {
        var rng = new Rng(1);
        var rows = Enumerable.Range(0, 20_000)
            .Select(_ => rng.NextDouble() < 0.8 ? (0, rng.NextBernoulli(0.2), 0.8) : (1, rng.NextBernoulli(0.6), 0.2))
            .ToArray();
        (Policy, double)[] truths = [(new UniformRandom(), 0.4), (new FixedArm { Arm = "B" }, 0.6), (new NaiveThompson(), 0.6)];
        foreach (var (policy, truth) in truths)
        {
            var evaluation = Evaluate(policy, rows);
            Check.Near(truth, evaluation.Ips);
            Check.Near(truth, evaluation.Snips);
            Assert.Null(evaluation.Warning);
        }
    }

    [Fact]
    public void A_learning_policy_cannot_see_the_row_that_it_is_judged_on()
    {
        // A one-step window plays the arm that it did not just see, which in this log is always right.
        var rows = Enumerable.Range(0, 1000).Select(row => (row % 2, 1.0, 1.0)).ToArray();
        Assert.Equal(0.9995, Evaluate(new SlidingWindowUcb { Window = 1 }, rows).Ips!.Value.Mean, 2e-4);
    }

    [Fact]
    public void A_policy_that_the_log_never_followed_has_no_estimate()
    {
        var evaluation = Evaluate(new FixedArm { Arm = "B" }, Log(["A"], [(0, 1, 1), (0, 0, 1)]));
        Assert.Equal((null, null, 0), (evaluation.Ips, evaluation.Snips, evaluation.EffectiveSampleSize));
        Assert.StartsWith("No overlap", evaluation.Warning);
    }

    [Fact]
    public void A_log_that_never_explores_draws_a_warning() =>
        Assert.Contains(
            "average 0.5",
            Evaluate(new UniformRandom(), [.. Enumerable.Range(0, 500).Select(row => (row / 250, 1.0, 1.0))]).Warning);

    [Theory]
    [InlineData(600, 0)]
    [InlineData(10, 1)]
    public void No_clicks_or_few_rows_are_too_few_to_tell(int rows, double reward) => Assert.StartsWith(
        "Too few", Evaluate(new UniformRandom(), [.. Enumerable.Range(0, rows).Select(row => (row % 2, reward, 0.5))]).Warning);

    private static Evaluation Evaluate(Policy policy, params (int, double, double)[] rows) =>
        Evaluate(policy, Log(["A", "B"], rows));

    private static Evaluation Evaluate(Policy policy, PlayLog log) =>
        LogEvaluation.Of(log, [policy], Goal.Maximize, seed: 1).Policies[0];

    private static PlayLog Log(string[] arms, (int Arm, double Reward, double Probability)[] rows) =>
        new(
            arms,
            rows.Select(row => row.Arm).ToArray(),
            rows.Select(row => row.Reward).ToArray(),
            rows.Select(row => row.Probability).ToArray());
}
