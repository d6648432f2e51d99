using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Serving;
using PsOrleans.Tests;

namespace PsOrleans.Bench;

/// <summary>
/// What pooling costs in reward: the server's own agent, on a simulated clock, against one that keeps every interaction.
/// </summary>
internal static class Pooling
{
    private const int Trials = 16;
    private const int Steps = 50_000;
    private const int StepsInBatch = 50;
    private const int StepsPerTick = 500;
    private const int Weights = 3;

    // A decision is made every millisecond. Half are rewarded within this many, and the others wait out a window twice as long.
    private const int MaxDelay = 5000;

    public static void Run(Workbench _)
    {
        Console.WriteLine("| Environment | Half-life | Model | Exact | Pooled less exact |\n|---|---|---|---|---|");
        foreach (var halfLife in (int[])[1000, 20_000])
        {
            var ar1 = new Ar1Model { Arms = [new() { HalfLife = halfLife, Sd = 1, Noise = 1, Count = 10 }] };
            var linear = new LinearModel
            {
                Noise = 1,
                Contexts = Contexts.Gaussian,
                Weights = [.. Enumerable.Repeat(new Weight { HalfLife = halfLife, Sd = 1 }, Weights)],
                Arms = [new() { Count = 4 }],
            };
            Compare(ar1, ar1, halfLife);
            Compare(ar1, new AutoModel().AssumedOn(ar1), halfLife);
            Compare(linear, linear, halfLife);
        }
    }

    private static void Compare(Model truth, Model believed, int halfLife)
    {
        double[] MeanRewards(int maxRecent) =>
        [
            .. Enumerable.Range(0, Trials).AsParallel().AsOrdered()
                .Select(trial => Play(truth, believed, trial, maxRecent).Result),
        ];

        var exact = MeanRewards(maxRecent: Steps);
        var pooled = MeanRewards(Settlement.DefaultMaxRecent);
        var gap = Estimate.Of(pooled.Zip(exact, (a, b) => a - b));
        Console.WriteLine(
            $"| `{truth.Kind}` | {halfLife:N0} | `{believed.Kind}` | {exact.Average():0.000} "
            + $"| {gap.Mean:+0.000;−0.000} ± {Estimate.Reach95(Trials) * gap.Se:0.000} |");
    }

    // The mean of the chosen arms' true means.
    private static async Task<double> Play(Model truth, Model believed, int trial, int maxRecent)
    {
        var settings = new AgentSettings { Seed = trial, RewardWindow = TimeSpan.FromMilliseconds(2 * MaxDelay) };
        var host = await MemoryHost.Create(new AgentDescription(believed, settings), new ServedCatalog(Catalog.BuiltIn));
        host.MaxRecent = maxRecent;

        var environment = truth.CreateEnvironment();
        var drift = new Rng(trial);
        var noise = new Rng(~trial);
        var delays = new Random(trial);
        var arriving = new PriorityQueue<Reward, int>();
        var earned = 0.0;
        environment.Start(drift);
        for (var first = 0; first < Steps; first += StepsInBatch)
        {
            while (arriving.TryPeek(out var reward, out var time) && time <= first)
                await host.Reward(arriving.Dequeue().Decision, reward.Value);
            if (first % StepsPerTick == 0)
                await (await host.Session()).CatchUp.SettleBacklog(maxPages: int.MaxValue);
            earned += await host.Run(batch => Enumerable.Range(first, StepsInBatch).Sum(step => Decide(batch, step)));
            host.Now += StepsInBatch;
        }

        return earned / Steps;

        double Decide(RequestBatch batch, int step)
        {
            var decision = DecisionHandler.Decide(batch, RequestOf(environment));
            var arm = int.Parse(decision.Arm, provider: null) - 1;
            var mean = environment.Means[arm];
            var reward = new Reward { Decision = decision.Id, Value = environment.Reward(arm, noise) };
            var delay = delays.Next(2 * MaxDelay);
            if (delay < MaxDelay)
                arriving.Enqueue(reward, step + delay);
            environment.Advance(drift);
            return mean;
        }
    }

    private static DecisionRequest RequestOf(BanditEnvironment environment)
    {
        var rows = environment.Features.IsEmpty ? null : environment.Features.ToArray().Chunk(Weights).Index();
        return new() { Features = rows?.ToDictionary(row => Arm.DefaultName(row.Index), row => (IReadOnlyList<double>)row.Item) };
    }
}
