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
        var (general, kernel) = (Play(model, Engine.General), Play(model, Engine.Narrow));
        Assert.Equal(general.Means, kernel.Means, Close);
        Assert.Equal(general.Squares, kernel.Squares, Close);

        static bool Close(double a, double b) => Math.Abs(a - b) <= 1e-9 * (1 + Math.Abs(a));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_vector_width_changes_no_bit(string model)
    {
        var (narrow, wide) = (Play(model, Engine.Narrow), Play(model, Engine.Wide));
        Assert.Equal(narrow.Means, wide.Means);
        Assert.Equal(narrow.Squares, wide.Squares);
    }

    // 77 trials leave some lanes spare.
    private static Tally Play(string model, Engine engine) =>
        Simulator.Run(new Plan(Experiment(Models[model], 130, 77, Policies)).Environments[0], shard: 0, _ => { }, engine);
}
