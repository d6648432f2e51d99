using PsOrleans.Bandits;
using PsOrleans.Data;

namespace PsOrleans.Bench;

/// <summary>
/// Policies that are told nothing, on ten scenarios of clicks, revenue and latency. It steps the simulator's own players, so
/// that it can look at their beliefs on the way.
/// </summary>
internal static class Clicks
{
    private const int Checkpoints = 97;
    private const int ClicksForSd = 20;

    // A trial ends on the arm that it plays most in this last share of its steps.
    private const double EndShare = 0.02;

    /// <summary>
    /// Regret as a share of random play's, from an independent implementation: of Thompson sampling, and of the best of 26
    /// settings of it, of its discounted form and of sliding-window UCB, picked for each scenario afterwards.
    /// </summary>
    private static readonly (string Name, double Thompson, double Tuned)[] Scenarios =
    [
        ("ab-still", 0.217, 0.217),
        ("headlines", 0.220, 0.144),
        ("catalogue", 0.521, 0.291),
        ("cycle-batched", 0.223, 0.223),
        ("fatigue", 0.505, 0.263),
        ("swaps", 0.572, 0.207),
        ("revenue", 0.310, 0.219),
        ("latency", 0.290, 0.047),
        ("slow-sales", 0.273, 0.243),
        ("riser", 0.633, 0.180),
    ];

    public static void Run(Policy policy, int trials)
    {
        Console.WriteLine($"`{policy.Kind}`, {trials} trials. Regret is a share of random play's.\n");
        Console.WriteLine("| Scenario | Regret | Over TS | Over tuned | Wrong arm | Coverage | sd ratio: median, over 2 |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        var logRatios = 0.0;
        foreach (var (name, thompson, tuned) in Scenarios)
        {
            var path = Path.Join(AppContext.BaseDirectory, "Auto", "clicks", $"{name}.json");
            var experiment = ExperimentFile.Parse(path, File.ReadAllText(path), Catalog.BuiltIn);
            var plan = new Plan(experiment with { Policies = [policy], Measures = [Measure.Exploration] }).Environments[0];
            var results = Enumerable.Range(0, trials).Select(trial => Play(plan, trial)).ToList();

            var regret = results.Aggregate(default(RunningMoments), (moments, result) => moments.Add(result.Regret));
            var error = Math.Sqrt(regret.Spread / (trials - 1) / trials);
            var ratios = results.SelectMany(result => result.SdRatios).Order().ToList();
            var widths = ratios is [] ? "" : $"{ratios[ratios.Count / 2]:F2}, {ratios.Average(ratio => ratio > 2 ? 1 : 0):0.0%}";
            logRatios += Math.Log(regret.Mean / tuned);
            Console.WriteLine(
                $"| `{name}` | {regret.Mean:F3} ± {error:F3} | {regret.Mean / thompson:F2} | {regret.Mean / tuned:F2} "
                + $"| {results.Average(result => result.EndsWrong ? 1 : 0):0%} "
                + $"| {results.Average(result => result.Coverage):0%} | {widths} |");
        }

        Console.WriteLine($"\nGeometric mean over tuned: {Math.Exp(logRatios / Scenarios.Length):F2}\n");
    }

    private static Result Play(EnvironmentPlan plan, int trial)
    {
        var world = new SimulatedEnvironment(plan);
        var player = new Player(plan, policy: 0, plan.Policies[0].Create(plan.Setting), world.Environment);
        world.Start(trial);
        player.Start(trial);

        var isStill = plan.Model is PiecewiseModel { Segments: [{ Amounts: null }] };
        var means = world.Environment.Means;
        var randomReward = 0.0;
        var covered = default(RunningMoments);
        var sdRatios = new List<double>();
        long[] playsBeforeEnd = [];
        for (var step = 1L; step <= plan.Horizon; step++)
        {
            world.Advance();
            foreach (var mean in means)
                randomReward += mean / means.Length;
            for (var arm = 0; step % (plan.Horizon / Checkpoints) == 0 && arm < means.Length; arm++)
            {
                var sd = Math.Sqrt(player.Agent.Belief!.Variance(arm));
                covered = covered.Add(Math.Abs(player.Agent.Belief.Mean(arm) - means[arm]) <= 2 * sd ? 1 : 0);
                if (isStill && player.Plays[arm] * means[arm] >= ClicksForSd)
                    sdRatios.Add(sd / Math.Sqrt(means[arm] * (1 - means[arm]) / player.Plays[arm]));
            }

            if (step == (long)(plan.Horizon * (1 - EndShare)))
                playsBeforeEnd = [.. player.Plays];
            player.Choose();
            player.Collect();
            player.Learn();
        }

        var sign = plan.Model.Goal.Sign();
        var last = Enumerable.Range(0, means.Length).MaxBy(arm => player.Plays[arm] - playsBeforeEnd[arm]);
        var regret = (world.BestTotal - (sign * player.Reward)) / (world.BestTotal - (sign * randomReward));
        return new Result(regret, sign * means[last] < means.ToArray().Max(mean => sign * mean), covered.Mean, sdRatios);
    }

    private sealed record Result(double Regret, bool EndsWrong, double Coverage, List<double> SdRatios);
}
