using System.Text.Json.Nodes;
using static PsOrleans.Tests.Make;

namespace PsOrleans.Tests;

public class KernelTests
{
    private const string Bayesian = "ps, { kind: ps, name: near, lookahead: 2 }, ts, greedy, random, pucb, pids";

    private const string Baselines =
        "naive-ts, ucb1, { kind: d-ucb, discount: 0.9 }, { kind: d-ucb, name: forgetful, discount: 0 }, "
        + "{ kind: sw-ucb, window: 7 }, { kind: sw-ucb, name: long, window: 1000000 }, "
        + "{ kind: rexp3, batch: 20, range: [0.1, 2] }, "
        + "{ kind: d-ts, discount: 0.9, range: [0, 1] }, { kind: fixed, arm: '1' }";

    private const string Weights = "weights: [{ gamma: 0.1, sd: 1, mean: 0.3 }, { gamma: 0.9, sd: 2 }, { gamma: 0.99, sd: 1 }]";
    private const string Features = "arms: [{ features: [0.9, 0.1, 0] }, { features: [0, 0.9, 0.1] }, { features: [0.1, 0, 1] }]";
    private const string TwoArms = "arms: [{ gamma: 0.1, sd: 1, noise: 0.5 }, { gamma: 0.9, sd: 1, noise: 1, mean: 0.1 }]";
    private const string Coins =
        "arms: [{ prior: { values: [0.2, 0.8] }, redraw: 0.1 }, { prior: { values: [0, 1] }, redraw: 0.5 }]";

    private static readonly Dictionary<string, Model> PlainModels = new()
    {
        ["two arms"] = Durability,
        ["one arm"] = Ar1(Arm(0.5)),
        ["unlike arms"] = Ar1(Arm(0.99, 0.2, 3, mean: 1e3), Arm(0.3, 2, 0.1, mean: 999), Arm(0.8, 1, 1, mean: 1e3)),
        ["edges"] = Ar1(Arm(0), Arm(1), Arm(0.9, noise: 0), Arm(0.9, sd: 0), Arm(1, 0, 0)),
        ["ties"] = Ar1(Arm(0, sd: 0) with { Count = 11 }),
        ["one path"] = Durability with { Path = 7 },
    };

    public static TheoryData<string> PlainNames => [.. PlainModels.Keys];

    [Theory]
    [MemberData(nameof(PlainNames))]
    public void On_plain_ar1_the_kernel_makes_the_choices_of_the_general_path(string model)
    {
        var plan = PlanOf(PlainModels[model], Bayesian);
        var general = Play(plan, Engine.General);
        var kernel = Play(plan, Engine.Narrow);
        Assert.Equal(general.Means, kernel.Means, Close);
        Assert.Equal(general.Squares, kernel.Squares, Close);
        AssertSameBits(kernel, Play(plan, Engine.Wide));

        static bool Close(double a, double b) => Math.Abs(a - b) <= 1e-9 * (1 + Math.Abs(a));
    }

    [Theory]
    [InlineData($"model: ar1, clip: [-1, 0.5], {TwoArms}")]
    [InlineData($"model: ar1, goal: minimize, {TwoArms}")]
    [InlineData(
        "model: ar1, goal: minimize, clip: [0, 1], "
        + "arms: [{ gamma: 1, sd: 0, noise: 0, count: 3 }, { gamma: 0, sd: 1, noise: 0 }]")]
    [InlineData($"model: modulated, {Coins}")]
    [InlineData($"model: modulated, goal: minimize, path: 3, {Coins}")]
    [InlineData("model: modulated, arms: [{ prior: 0.5 }, { prior: 0 }, { prior: { values: [0, 1] }, redraw: 0, count: 2 }]")]
    [InlineData(
        "model: modulated, arms: [{ prior: { values: [0, 1] }, redraw: 1 }, { prior: { values: [0, 0.4, 1] }, redraw: 0.3 }]")]
    [InlineData("model: modulated, arms: { prior: { values: [0.3, 0.6], weights: [1, 0] }, redraw: 0.5, count: 2 }")]
    [InlineData("model: modulated, arms: { prior: { beta: [2, 0.5] }, redraw: 0.5, count: 2 }")]
    [InlineData($"model: logistic, {Weights}, {Features}")]
    [InlineData(
        $"model: logistic, goal: minimize, {Weights}, arms: [{{ features: [9, 1, 0], count: 2 }}, {{ features: [0, 0, 0] }}]")]
    [InlineData("model: logistic, weights: { gamma: 1, sd: 1 }, arms: [{ features: [1] }, { features: [-1] }]")]
    [InlineData($"model: linear, noise: 0.5, {Weights}, {Features}")]
    [InlineData($"model: linear, noise: 0, {Weights}, {Features}")]
    [InlineData(
        "model: linear, noise: 1, "
        + "weights: [{ gamma: 1, sd: 1 }, { gamma: 0, sd: 1 }, { gamma: 0.5, sd: 3 }, { gamma: 0.9, sd: 1 }], "
        + "arms: [{ features: [1, 2, 0, 1] }, { features: [0, 1, 1, 0] }, "
        + "{ features: [1, 0, 0, -1] }, { features: [3, 0, 1, 0] }]")]
    public void Elsewhere_neither_the_kernel_nor_its_width_changes_a_bit(string model) =>
        AssertEnginesAgree(PlanOf(Model($"{{ {model} }}"), $"{Bayesian}, {Baselines}"));

    [Fact]
    public void Nor_do_they_for_the_baselines_on_plain_ar1() => AssertEnginesAgree(PlanOf(Durability, Baselines));

    [Theory]
    [InlineData("{ steps: 20, means: [0.9, 0.3, 0.3] }, { steps: 1, means: [0, 1, 0] }, { steps: 99, means: [0.2, 0.5, 0.6] }")]
    [InlineData("{ steps: 30, means: [0.9, 0.3, 1], amounts: [1, 4, -1] }, { steps: 80, means: [0.2, 0.5, 0] }")]
    public void Nor_on_piecewise_with_an_assumed_model(string segments)
    {
        const string Assuming = "{ kind: ps, assume: { model: ar1, arms: { gamma: 0.9, sd: 1, noise: 1, count: 3 } } }";
        AssertEnginesAgree(PlanOf(Model($"{{ model: piecewise, segments: [{segments}] }}"), $"{Assuming}, {Baselines}"));
    }

    [Theory]
    [InlineData($"model: modulated, {Coins}")]
    [InlineData($"model: modulated, goal: minimize, {Coins}")]
    [InlineData($"model: ar1, clip: [0, 1], {TwoArms}")]
    public void Nor_for_reset_ts_whose_lanes_take_only_rewards_of_0_or_1(string model) =>
        AssertEnginesAgree(PlanOf(Model($"{{ {model} }}"), "{ kind: reset-ts, redraw: 0.2 }"));

    [Fact]
    public void Nor_where_the_weights_of_rexp3_are_scaled_down()
    {
        var model = Model("{ model: piecewise, segments: [{ steps: 400000, means: [1, 0.99] }] }");
        var plan = Experiment(model, horizon: null, trials: 8, new Rexp3 { Batch = 400_000 }).SinglePlan();
        Assert.True(Rexp3.Mixing(arms: 2, batch: 400_000) * 400_000 / 2 > Math.Log(Rexp3.HugeWeight));

        AssertSameBits(Totals(Engine.General), Totals(Engine.Narrow));

        // Its shards are too small for the kernel to be chosen.
        Tally Totals(Engine engine)
        {
            using var memory = new LaneMemory();
            var recorder = new Recorder(plan.Layout.Length);
            TrialRunner runner = engine == Engine.General
                ? new GeneralRunner(plan, [0], trials: 1, recorder, _ => { })
                : new Kernel<VectorLanes<ShortBlock>>(plan, [0], recorder, _ => { }, memory);
            return Simulator.Run(plan, shard: 0, recorder, [runner]);
        }
    }

    // The general path adds trials up in another order, so the last bits show which of the two has run.
    [Fact]
    public void A_shard_is_played_by_the_kernel_unless_another_engine_is_named()
    {
        var plan = PlanOf(Durability, Bayesian);
        var tally = Simulator.Run(plan, shard: 0, _ => { });

        Assert.Equal(Play(plan, Engine.Narrow).Squares, tally.Squares);
        Assert.NotEqual(Play(plan, Engine.General).Squares, tally.Squares);
    }

    [Theory]
    [InlineData($"model: modulated, delay: 1, {Coins}")]
    [InlineData("model: modulated, arms: { prior: { beta: [1, 1] }, redraw: 0, count: 2 }")]
    [InlineData($"model: logistic, contexts: gaussian, {Weights}, {Features}")]
    [InlineData($"model: linear, noise: 1e-7, {Weights}, {Features}")]
    [InlineData("model: piecewise, spread: 1, segments: { steps: 200, means: [0.1, 0.2] }")]
    public void What_is_not_written_for_lanes_takes_the_general_path(string model)
    {
        var plan = PlanOf(Model($"{{ {model} }}"), "ps, ucb1");
        Assert.DoesNotContain(plan.Policies, policy => KernelParts<VectorLanes<FullBlock>>.CanPlay(plan, policy));
    }

    [Theory]
    [InlineData(1_000, 1_000, 160)]
    [InlineData(10_000, 1_000, 16)]
    [InlineData(100_000, 1_000, 4)]
    [InlineData(100_000, 10_000, 32)]
    [InlineData(1_000_000, 100, 1)]
    public void Shards_fill_the_lanes_where_that_leaves_enough_of_them(long horizon, long trials, long expected)
    {
        var plan = new Plan(Experiment(Model($"{{ model: modulated, {Coins} }}"), horizon, trials, new Greedy()));
        Assert.Equal(expected, plan.Environments[0].TrialsOf(shard: 0).Count);
    }

    // 37 trials leave some lanes spare in a second block.
    private static EnvironmentPlan PlanOf(Model model, string policies)
    {
        var listed = JsonNode.Parse(Json($"[{policies}]"))!.AsArray();
        return Experiment(model, 60, 37, [.. listed.Select(policy => Policy(policy!.ToJsonString()))]).SinglePlan();
    }

    private static void AssertEnginesAgree(EnvironmentPlan plan)
    {
        var general = Play(plan, Engine.General);
        AssertSameBits(general, Play(plan, Engine.Narrow));
        AssertSameBits(general, Play(plan, Engine.Wide));
        AssertSameBits(general, Play(plan, Engine.Short));
    }

    private static void AssertSameBits(Tally expected, Tally actual)
    {
        Assert.Equal(expected.Means, actual.Means);
        Assert.Equal(expected.Squares, actual.Squares);
    }

    // Requires that the engine's own runner plays all the policies, so that no test compares a path with itself.
    private static Tally Play(EnvironmentPlan plan, Engine engine)
    {
        var recorder = new Recorder(plan.Layout.Length);
        using var memory = new LaneMemory();
        var runners = Simulator.CreateRunners(plan, shard: 0, recorder, memory, _ => { }, engine);

        var expected = engine switch
        {
            Engine.Narrow => typeof(Kernel<VectorLanes<FullBlock>>),
            Engine.Wide => typeof(Kernel<Lanes512>),
            Engine.Short => typeof(Kernel<VectorLanes<ShortBlock>>),
            _ => typeof(GeneralRunner),
        };
        Assert.IsType(expected, Assert.Single(runners));
        return Simulator.Run(plan, shard: 0, recorder, runners);
    }
}
