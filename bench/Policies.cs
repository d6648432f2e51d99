using System.Diagnostics;
using PsOrleans.Bandits;
using PsOrleans.Data;

namespace PsOrleans.Bench;

/// <summary>Every model with every policy that can play it, on one thread, against the C baseline with two arms.</summary>
internal static class Policies
{
    /// <summary>
    /// Each cell gets a process of its own, as a run does. In a shared one, .NET would fit the code to the first cell.
    /// </summary>
    public const string OneCell = "--cell";

    private const int Horizon = 1000;
    private const int ShortHorizon = 200;
    private const int TrialsPerShard = 32;
    private const double SecondsPerRound = 0.125;

    private const string Weights = "weights: [{ gamma: 0.1, sd: 1 }, { gamma: 0.9, sd: 1 }, { gamma: 0.9, sd: 1 }]";
    private const string Features =
        "arms: [{ features: [0.9, 0.1, 0] }, { features: [0, 0.9, 0.1] }, { features: [0.1, 0, 0.9] }]";

    private static readonly (string Name, string Description)[] Models =
    [
        ("ar1", Workbench.Ar1(2)),
        (
            "modulated",
            "{ model: modulated, arms: [{ prior: { values: [0.2, 0.8] }, redraw: 0.1 }, { prior: { values: [0.3, 0.7] }, redraw: "
            + "0.01 }] }"),
        (
            "rare changes",
            "{ model: modulated, arms: [{ prior: { values: [0.2, 0.8] }, redraw: 1e-6 }, { prior: { values: "
            + "[0.3, 0.7] }, redraw: 1e-6 }] }"),
        ("Beta prior", "{ model: modulated, arms: { prior: { beta: [1, 1] }, redraw: 0.1, count: 2 } }"),
        ("logistic", $"{{ model: logistic, {Weights}, {Features} }}"),
        ("linear", $"{{ model: linear, noise: 1, {Weights}, {Features} }}"),
        ("piecewise", "{ model: piecewise, segments: [{ steps: 500, means: [0.9, 0.3] }, { steps: 500, means: [0.2, 0.5] }] }"),
        ("table, with auto", "{ model: table, file: made-up }"),
    ];

    private static readonly string[] Kinds =
    [
        "ps",
        "ts",
        "pucb",
        "pids",
        "greedy",
        "random",
        "naive-ts",
        "ucb1",
        "d-ucb, discount: 0.98",
        "sw-ucb, window: 100",
        "rexp3, batch: 100",
        "d-ts, discount: 0.98",
        "sw-ts, window: 100",
        "dynamic-ts, cap: 50",
        "changepoint-ts, hazard: 0.01",
        "reset-ts, redraw: 0.01",
        "detect-ts, window: 25, threshold: 0.3",
        "glr-klucb",
    ];

    private static readonly RewardTable Table = MakeTable();

    public static void Run(Workbench bench)
    {
        Console.WriteLine("Millions of steps per second, and in brackets the ratio to the baseline.\n");
        Console.WriteLine($"| Policy | {string.Join(" | ", Models.Select(model => model.Name))} | Bytes a step |");
        Console.WriteLine($"|---|{string.Concat(Models.Select(_ => "---|"))}---|");
        foreach (var kind in Kinds)
        {
            var plans = Models.Select(model => Plan(model.Description, kind)).ToList();
            var speeds = Models.Zip(plans, (model, plan) => plan is null
                ? ""
                : Workbench.Execute(
                    "dotnet", [typeof(Policies).Assembly.Location, OneCell, model.Description, kind, bench.BaselinePath]).Output);
            Console.WriteLine(
                $"| `{kind.Split(',')[0]}` | {string.Join(" | ", speeds)} | "
                + $"{plans.OfType<Experiment>().Max(BytesPerStep):0.##} |");
        }
    }

    public static string Describe(string model) => Models.Single(each => each.Name == model).Description;

    // The first runs warm the code up, and find how many trials fill a round.
    public static string Speed(string model, string kind, string baseline)
    {
        var experiment = Plan(model, kind)!;
        double StepsPerSecond(double steps)
        {
            var trials = (long)(steps / Horizon) + TrialsPerShard;
            var clock = Stopwatch.StartNew();
            (experiment with { Trials = trials }).Run(threads: 1);
            return trials * Horizon / clock.Elapsed.TotalSeconds;
        }

        var steps = Enumerable.Range(0, 6).Aggregate(0.0, (guess, _) => SecondsPerRound * StepsPerSecond(guess));
        var median = Workbench.Medians(5, () =>
        {
            var speed = StepsPerSecond(steps);
            return [speed / 1e6, speed / Workbench.Baseline(baseline, arms: 2, trials: 8_000)];
        });
        return $"{median[0]:G3} ({median[1]:G2})";
    }

    // A rule that needs bounded rewards is given a range where the model has none.
    private static Experiment? Plan(string model, string kind) =>
        TryPlan(model, kind) ?? TryPlan(model, $"{kind}, range: [-4, 4]");

    private static Experiment? TryPlan(string model, string kind)
    {
        try
        {
            return ExperimentFile.Parse(
                "bench.yaml",
                $"{{ horizon: {Horizon}, measures: reward, environments: {model}, policies: {{ kind: {kind} }} }}",
                Catalog.BuiltIn,
                (_, _) => Table);
        }
        catch (BadInputException)
        {
            return null;
        }
    }

    // The difference between two horizons leaves out what a shard allocates once.
    // The least of several runs leaves out what the runtime itself allocates.
    private static double BytesPerStep(Experiment experiment)
    {
        long Allocated(int horizon)
        {
            var plan = new Plan(experiment with { Horizon = horizon, Trials = TrialsPerShard }).Environments[0];
            var before = GC.GetAllocatedBytesForCurrentThread();
            Simulator.Run(plan, shard: 0, _ => { });
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        var extraBytes = Enumerable.Range(0, 4).Min(_ => Allocated(Horizon)) - Allocated(ShortHorizon);
        return Math.Max(0, extraBytes) / (double)((Horizon - ShortHorizon) * TrialsPerShard);
    }

    private static RewardTable MakeTable()
    {
        var rng = new Rng(1);
        return new RewardTable(["a", "b"], Enumerable.Range(0, 2000).Select(_ => rng.NextDouble()).ToArray());
    }
}
