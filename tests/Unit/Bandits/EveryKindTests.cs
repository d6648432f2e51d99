using static PsOrleans.Tests.Make;

namespace PsOrleans.Tests;

/// <summary>Properties that every belief and every policy must have.</summary>
public class EveryKindTests
{
    private const string Features =
        "weights: [{ gamma: 0.9, sd: 1 }, { halfLife: 50, sd: 2, mean: 1 }], "
        + "arms: [{ features: [1, 0] }, { features: [0.5, 0.5] }, { features: [0, 1] }]";

    private const string Auto = "{ model: auto, arms: { count: 3 } }";

    private const string Contextual = "{ model: contextual, arms: [{ count: 2 }, { features: { topic: sport, words: 540 } }] }";

    private static readonly string[] ModelTexts =
    [
        "{ model: ar1, clip: [0, 1], arms: { mean: 0.5, gamma: 0.9, sd: 0.2, noise: 0.1, count: 3 } }",
        "{ model: modulated, arms: [{ prior: { beta: [2, 3] }, redraw: 0.05 }, "
        + "{ prior: { values: [0.1, 0.9] }, halfLife: 9, count: 2 }] }",
        $"{{ model: logistic, {Features} }}",
        $"{{ model: linear, noise: 0.5, {Features} }}",
    ];

    private static readonly string[] PolicyTexts =
        ["ps", "ts", "pucb", "pids", "greedy", "random", "naive-ts", "ucb1", .. BaselineTests.Adaptive.Select(row => row.Data)];

    public static TheoryData<string> Models => [.. ModelTexts];

    public static TheoryData<string> Beliefs => [.. ModelTexts, Auto, Contextual];

    public static TheoryData<string> Policies =>
        [.. PolicyTexts, .. PolicyTexts[..5].Select(kind => $"{{ kind: {kind}, assume: auto }}")];

    [Fact]
    public void Every_policy_is_listed_here() =>
        Assert.Equal(
            Catalog.BuiltIn.KindsOf(typeof(Policy)).Select(KindAttribute.Of).Order(),
            PolicyTexts.Select(text => Policy(text).Kind).Append("fixed").Order());

    [Fact]
    public void Every_model_with_a_belief_is_listed_here() =>
        Assert.Equal(
            Catalog.BuiltIn.KindsOf(typeof(Model))
                .Select(type => (Model)Activator.CreateInstance(type)!)
                .Where(model => model.HasBelief)
                .Select(model => model.Kind)
                .Order(),
            Beliefs.Select(row => Assumption(row.Data).Kind).Order());

    [Theory]
    [MemberData(nameof(Beliefs))]
    public void A_reset_forgets_everything(string model)
    {
        var belief = Trained(model);
        Assert.NotEqual(State(Assumption(model).CreateBelief()), State(belief));

        belief.Reset();
        Assert.Equal(State(Assumption(model).CreateBelief()), State(belief));
        Train(belief);
        Assert.Equal(State(Trained(model)), State(belief));
    }

    [Theory]
    [MemberData(nameof(Beliefs))]
    public void A_high_reward_raises_the_mean_and_a_low_one_lowers_it(string model)
    {
        double MeanAfter(double reward)
        {
            var belief = Trained(model);
            belief.Observe(1, reward);
            return belief.Mean(1);
        }

        var before = Trained(model).Mean(1);
        Assert.True(MeanAfter(0) < before);
        Assert.True(MeanAfter(1) > before);
    }

    [Theory]
    [MemberData(nameof(Beliefs))]
    public void A_million_idle_steps_are_one_long_gap(string model)
    {
        var stepped = Trained(model);
        var jumped = Trained(model);
        for (var step = 0; step < 1_000_000; step++)
            stepped.Advance();
        jumped.Advance(1_000_000);

        Assert.Equal(State(jumped), State(stepped), (a, b) => Math.Abs(a - b) < 1e-9);
    }

    // This holds where the prior is given. The auto model learns its prior, and keeps what it has learnt of each arm's level.
    [Theory]
    [MemberData(nameof(Models))]
    public void An_arm_idle_for_a_million_steps_is_back_at_its_prior(string model)
    {
        var belief = Model(model).CreateBelief();
        var fresh = Model(model).CreateBelief();
        belief.Observe(0, 1);
        for (var step = 0; step < 1_000_000; step++)
            belief.Advance();
        belief.Observe(0, 0);
        fresh.Observe(0, 0);
        Assert.Equal(State(fresh), State(belief), (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Theory]
    [MemberData(nameof(Beliefs))]
    public void A_gap_is_its_steps_one_by_one_and_the_durable_variance_is_a_part_of_the_whole(string model)
    {
        var stepped = Trained(model);
        var jumped = Trained(model);
        Array.ForEach([1, 1, 1], steps => stepped.Advance(steps));
        Array.ForEach([0.5, 2.5], jumped.Advance);
        Assert.Equal(State(stepped), State(jumped), (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.All([0, 1, 2], arm => Assert.InRange(stepped.DurableVariance(arm), 1e-6, 0.999 * stepped.Variance(arm)));
    }

    [Theory]
    [MemberData(nameof(Policies))]
    public void Equal_arms_are_played_equally_from_the_first_step(string policy)
    {
        var model = Model("{ model: modulated, arms: { prior: 0.5, count: 3 } }");
        foreach (var horizon in new[] { 1, 12 })
        {
            Assert.All(Experiment(model, horizon, 3000, Policy(policy)).Run().Cells[0].Share!.Values, share =>
                Check.Near(1.0 / 3, share));
        }
    }

    [Theory]
    [MemberData(nameof(Policies))]
    public void Bad_rewards_and_reading_change_nothing_and_a_withheld_arm_is_never_chosen(string policy)
    {
        List<int> Choices(bool disturbed)
        {
            var agent = Policy(policy).CreateAgent(Model(ModelTexts[0]), seed: 1, horizon: 300);
            return
            [
                .. Enumerable.Range(0, 300)
                    .Select(step =>
                    {
                        if (disturbed)
                        {
                            Assert.All([double.NaN, 1e308], poison =>
                                Assert.Throws<ArgumentOutOfRangeException>(() => agent.Observe(0, poison)));
                            Assert.Equal(State(agent.Belief), State(agent.Belief));
                        }

                        var arm = step < 100 ? agent.Select() : agent.Select([0, 1]);
                        agent.Observe(arm, arm / 2.0);
                        return arm;
                    }),
            ];
        }

        Assert.Equal(Choices(disturbed: false), Choices(disturbed: true));
        Assert.DoesNotContain(2, Choices(disturbed: false)[100..]);
    }

    [Theory]
    [MemberData(nameof(Policies))]
    public void No_step_allocates_and_a_description_survives_being_written(string policy)
    {
        foreach (var model in ModelTexts[..3])
        {
            var experiment = Experiment(Model(model), 5000, 1, Policy(policy)) with { Points = 1 };
            long Allocated(int horizon)
            {
                var plan = new Plan(experiment with { Horizon = horizon }).Environments[0];
                var before = GC.GetAllocatedBytesForCurrentThread();
                Simulator.Run(plan, shard: 0, _ => { });
                return GC.GetAllocatedBytesForCurrentThread() - before;
            }

            Allocated(100);
            Assert.InRange(Allocated(5000) - Allocated(100), long.MinValue, 4900);
            Assert.Equal(
                experiment.Fingerprint,
                Catalog.BuiltIn.ReadWritten<Experiment>(DescriptionWriter.ToJson(experiment)).Fingerprint);
        }
    }

    private static Belief Trained(string model)
    {
        var belief = Assumption(model).CreateBelief();
        Train(belief);
        return belief;
    }

    private static void Train(Belief belief)
    {
        var rng = new Rng(1);
        for (var step = 0; step < 30; step++)
        {
            belief.Observe(step % 3, rng.NextBernoulli(0.5));
            belief.Advance();
        }
    }

    private static double[] State(Belief? belief)
    {
        if (belief is null)
            return [];

        double[] OfArm(int arm) => [belief.Mean(arm), belief.Variance(arm), belief.DurableVariance(arm)];
        return [.. Enumerable.Range(0, 3).SelectMany(OfArm)];
    }
}
