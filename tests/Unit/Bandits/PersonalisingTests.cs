using System.Text.Json.Nodes;

namespace PsOrleans.Tests;

public class PersonalisingTests
{
    private static readonly string[] Arms = ["a", "b", "c"];

    [Theory]
    [InlineData(Goal.Maximize)]
    [InlineData(Goal.Minimize)]
    public void It_is_found_in_a_plain_agents_log_where_each_device_has_its_own_best_arm(Goal goal)
    {
        // Any one arm earns 0.3, and knowing the device 0.2 more or less.
        var log = LogOfPlainAgent(seed: 1, rows: 4000, goal, (device, arm) => 0.3 + (goal.Sign() * (device == arm ? 0.2 : -0.1)));
        var result = Evaluate(log, goal);
        Assert.True(result.Personalising is { Policy: "ps", Pays: true });
        Assert.Equal([true, false, false], result.Policies.Select(policy => policy.UsesContext));
        Check.AtLeast(0.15, result.Personalising.Difference with { Mean = goal.Sign() * result.Personalising.Difference.Mean });
        Check.AtMost(0.2, result.Personalising.Difference with { Mean = goal.Sign() * result.Personalising.Difference.Mean });
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.05)]
    public void It_is_seldom_claimed_where_the_device_moves_all_arms_alike(double gap)
    {
        const int Logs = 40;
        var claims = Enumerable.Range(0, Logs)
            .Select(seed => LogOfPlainAgent(seed, rows: 600, Goal.Maximize, (device, arm) => 0.1 + (0.2 * device) + (gap * arm)))
            .Count(log => Evaluate(log, Goal.Maximize).Personalising!.Pays);
        Assert.InRange(claims, 0, 0.05 * Logs);
    }

    [Fact]
    public void Beating_a_policy_that_learns_nothing_says_nothing_of_context()
    {
        var log = LogOfPlainAgent(seed: 1, rows: 300, Goal.Maximize, (_, arm) => 0.3 * arm);
        Assert.Null(LogEvaluation.Of(log, [new PredictiveSampling(), new UniformRandom()], Goal.Maximize, 1).Personalising);
    }

    [Fact]
    public void A_policy_that_reads_contexts_learns_from_the_lower_slots()
    {
        // The top slot shows each arm once, at the very end. Only the second slot has shown that c is the best.
        const int Rows = 303;
        var played = Enumerable.Range(0, Rows).Select(row => row % 3).ToArray();
        var rewards = Array.ConvertAll(played, arm => arm == 2 ? 1.0 : 0);
        var log = new PlayLog(Arms, played, rewards, Array.ConvertAll(played, _ => 1.0 / 3))
        {
            Slots = Enumerable.Range(0, Rows).Select(row => row < Rows - 3 ? 2 : 1).ToArray(),
            Contexts = ContextTable.Encode(Arms, new JsonObject[Rows], features: null),
        };
        Assert.Equal(1, LogEvaluation.Of(log, [new Greedy()], Goal.Maximize, 1).Policies[0].Snips!.Value.Mean);
    }

    private static LogEvaluation Evaluate(PlayLog log, Goal goal) => LogEvaluation.Of(
        log, Personalising.WithPlainPolicies([new PredictiveSampling(), new UniformRandom()], true, Arms.Length), goal, seed: 1);

    // The agent is ps with auto, as a server runs it by default.
    private static PlayLog LogOfPlainAgent(int seed, int rows, Goal goal, Func<int, int, double> rate)
    {
        var rng = new Rng(seed);
        var agent = new PredictiveSampling().CreateAgent(Make.Auto(3) with { Goal = goal }, seed);
        var log = new PlayLog(Arms, new int[rows], new double[rows], new double[rows]);
        var contexts = new JsonObject[rows];
        var probabilities = new double[Arms.Length];
        for (var row = 0; row < rows; row++)
        {
            var device = rng.Next(3);
            contexts[row] = new JsonObject { ["device"] = $"{device}", ["age"] = rng.Next(80) };
            agent.GetProbabilities(null, draws: 1, probabilities);
            var arm = Discrete.Pick(probabilities, rng.NextDouble());
            log.Played.Span[row] = arm;
            log.Probabilities.Span[row] = probabilities[arm];
            log.Rewards.Span[row] = rng.NextBernoulli(rate(device, arm));
            agent.Observe(arm, log.Rewards.Span[row]);
        }

        return log with { Contexts = ContextTable.Encode(Arms, contexts, features: null) };
    }
}
