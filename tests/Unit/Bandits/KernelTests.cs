using static PsOrleans.Tests.Make;

namespace PsOrleans.Tests;

public class KernelTests
{
    private static readonly Policy[] Policies =
    [
        new PredictiveSampling(),
        new PredictiveSampling { Name = "near", Lookahead = 2 },
        new ThompsonSampling(),
        new Greedy(),
        new UniformRandom(),
        new PredictiveUcb(),
        new PredictiveIds(),
    ];

    private static readonly Dictionary<string, Model> Models = new()
    {
        ["two arms"] = Durability,
        ["one arm"] = Ar1(Arm(0.5)),
        ["unlike arms"] = Ar1(Arm(0.99, 0.2, 3, mean: 1e3), Arm(0.3, 2, 0.1, mean: 999), Arm(0.8, 1, 1, mean: 1e3)),
        ["edges"] = Ar1(Arm(0), Arm(1), Arm(0.9, noise: 0), Arm(0.9, sd: 0), Arm(1, 0, 0)),
        ["ties"] = Ar1(Arm(0, sd: 0) with { Count = 11 }),
        ["one path"] = Durability with { Path = 7 },
    };

    public static TheoryData<string> Names => [.. Models.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_kernel_makes_the_choices_of_the_general_path(string model)
    {
        var general = Play(model, Engine.General);
        var kernel = Play(model, Engine.Narrow);
        Assert.Equal(general.Means, kernel.Means, Close);
        Assert.Equal(general.Squares, kernel.Squares, Close);

        static bool Close(double a, double b) => Math.Abs(a - b) <= 1e-9 * (1 + Math.Abs(a));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_vector_width_changes_no_bit(string model)
    {
        var narrow = Play(model, Engine.Narrow);
        var wide = Play(model, Engine.Wide);
        Assert.Equal(narrow.Means, wide.Means);
        Assert.Equal(narrow.Squares, wide.Squares);
    }

    // The general path adds trials up in another order, so the last bits show which of the two has run.
    [Fact]
    public void A_shard_is_played_by_the_kernel_unless_another_engine_is_named()
    {
        var tally = Simulator.Run(PlanOf("two arms"), shard: 0, _ => { });

        Assert.Equal(Play("two arms", Engine.Narrow).Squares, tally.Squares);
        Assert.NotEqual(Play("two arms", Engine.General).Squares, tally.Squares);
    }

    // 77 trials leave some lanes spare.
    private static EnvironmentPlan PlanOf(string model) => new Plan(Experiment(Models[model], 130, 77, Policies)).Environments[0];

    // Requires that the engine's own runner plays all the policies, so that no test compares a path with itself.
    private static Tally Play(string model, Engine engine)
    {
        var plan = PlanOf(model);
        var recorder = new Recorder(plan.Layout.Length);
        using var memory = new LaneMemory();
        var runners = Simulator.CreateRunners(plan, shard: 0, recorder, memory, _ => { }, engine);

        var expected = engine switch
        {
            Engine.Narrow => typeof(Ar1Kernel<NativeLanes>),
            Engine.Wide => typeof(Ar1Kernel<Lanes512>),
            _ => typeof(GeneralRunner),
        };
        Assert.IsType(expected, Assert.Single(runners));
        return Simulator.Run(plan, shard: 0, recorder, runners);
    }
}
