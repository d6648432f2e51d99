using System.Runtime.Loader;
using PsOrleans.Bandits;
using PsOrleans.Data;

namespace PsOrleans.Bench;

/// <summary>
/// The simulator's speed on one thread, against that of another build. Both libraries are loaded into this process, take turns
/// in short rounds, and are timed by the processor time that they use, so a busy machine affects them alike.
/// </summary>
internal static class Speedups
{
    private const int Horizon = 1000;
    private const int Rounds = 15;
    private const double SecondsPerRound = 0.05;
    private const double WarmUpSeconds = 0.5;

    // So few trials show what a run costs whatever its size.
    private const long BaseTrials = 32;
    private const int MaxGrowthOfTrials = 8;

    private static readonly string[] Heuristics = ["ucb1", "d-ucb, discount: 0.98", "sw-ucb, window: 100"];
    private static readonly string[] Samplers = ["ps", "ts"];
    private static readonly string[] Bayesian = [.. Samplers, "pucb", "pids"];

    private static readonly (string Name, string Model, string[] Policies)[] Work =
    [
        ("`ar1`", Workbench.Ar1(2), ["ps", .. Heuristics, "rexp3, batch: 100, range: [-4, 4]", "naive-ts"]),
        ("`ar1`, 10 arms", Workbench.Ar1(10), ["ps"]),
        ("Clipped `ar1`", Ar1With("clip: [-1, 1]", arms: 2), ["ps"]),
        ("Clipped `ar1`, 10 arms", Ar1With("clip: [-1, 1]", arms: 10), ["ps"]),
        ("Minimised `ar1`", Ar1With("goal: minimize", arms: 2), ["ps"]),
        ("`piecewise`", Policies.Describe("piecewise"), [.. Heuristics, "rexp3, batch: 100"]),
        ("`modulated`", Policies.Describe("modulated"), Bayesian),
        ("Rare changes", Policies.Describe("rare changes"), Bayesian),
        ("Beta prior", Policies.Describe("Beta prior"), Bayesian),
        ("`logistic`", Policies.Describe("logistic"), Samplers),
        ("`linear`", Policies.Describe("linear"), Samplers),
    ];

    /// <param name="otherProgram">The path of the other build's psorleans.dll.</param>
    public static void Simulator(string otherProgram)
    {
        foreach (var (key, arms) in new[] { ("clip: [-1, 1]", 2), ("clip: [-1, 1]", 10), ("goal: minimize", 2) })
        {
            var plain = new Build(Workbench.Program, Workbench.Ar1(arms), "ps");
            var varied = new Build(Workbench.Program, Ar1With(key, arms), "ps");
            Console.WriteLine($"`ps` with `{key}` and {arms} arms, against plain `ar1` in this build: {Compare(plain, varied)}");
        }

        Console.WriteLine();
        Console.WriteLine("| Environment | Policy: millions of steps a second (times the other build's) |");
        Console.WriteLine("|---|---|");
        foreach (var (name, model, policies) in Work)
        {
            var cells = policies.Select(policy => Compare(otherProgram, model, policy));
            Console.WriteLine($"| {name} | {string.Join(", ", cells)} |");
        }
    }

    /// <summary>The whole of <c>paper</c>, with its silo and its report. Both builds run at once, on a thread each.</summary>
    public static void Paper(Workbench bench, string otherProgram)
    {
        Task<ProcessResult> Start(string program)
        {
            var folder = bench.NewPath();
            return Task.Run(() => Workbench.Execute("dotnet", [program, "paper", "--json", "--out", folder, "--threads", "1"]));
        }

        var other = Start(otherProgram);
        var own = Start(Workbench.Program).Result.ProcessorSeconds;
        var others = other.Result.ProcessorSeconds;
        Console.WriteLine($"`paper` takes {own:F0} s of processor time, against {others:F0} s: {others / own:F2} times as fast.");
    }

    private static string Ar1With(string key, int arms) => $"{{ {key}, {Workbench.Ar1(arms)[1..]}";

    private static string Compare(string otherProgram, string model, string policy)
    {
        var speeds = Compare(new Build(otherProgram, model, policy), new Build(Workbench.Program, model, policy));
        return $"`{policy.Split(',')[0]}` {speeds}";
    }

    private static string Compare(Build other, Build own)
    {
        var medians = Workbench.Medians(Rounds, () =>
        {
            var others = other.StepsPerSecond();
            var speed = own.StepsPerSecond();
            return [speed / 1e6, speed / others];
        });
        return $"{medians[0]:G3} ({medians[1]:G3})";
    }

    /// <summary>One build's library at work on one cell. Each gets its own copy, since .NET fits code to its first use.</summary>
    private sealed class Build
    {
        private readonly Type _experiment;
        private readonly string _cell;
        private readonly long _trials = BaseTrials;

        public Build(string program, string model, string policy)
        {
            var folder = Path.GetDirectoryName(Path.GetFullPath(program))!;
            var library = Path.Join(folder, $"{typeof(Experiment).Assembly.GetName().Name}.dll");
            _experiment = new AssemblyLoadContext(folder).LoadFromAssemblyPath(library).GetType(typeof(Experiment).FullName!)!;
            _cell = $"horizon: {Horizon}, measures: [reward], environments: [{model}], policies: [{{ kind: {policy} }}]";

            for (var warmed = 0.0; warmed < WarmUpSeconds;)
            {
                var seconds = Seconds(_trials);
                warmed += seconds;
                var trials = (long)(_trials * Math.Min(MaxGrowthOfTrials, SecondsPerRound / seconds));
                _trials = Math.Max(1, trials / BaseTrials) * BaseTrials;
            }
        }

        public double StepsPerSecond() => _trials * Horizon / (Seconds(BaseTrials + _trials) - Seconds(BaseTrials));

        private double Seconds(long trials)
        {
            var json = YamlTree.Parse($"{{ trials: {trials}, {_cell} }}").Root!.ToJsonString();
            var experiment = _experiment.GetMethod(nameof(Experiment.Parse))!.Invoke(null, [json, null, null]);
            var start = Environment.CpuUsage.TotalTime;
            _experiment.GetMethod(nameof(Experiment.Run))!.Invoke(experiment, [1, CancellationToken.None]);
            return (Environment.CpuUsage.TotalTime - start).TotalSeconds;
        }
    }
}
