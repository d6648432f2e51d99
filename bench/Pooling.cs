using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Grains;

namespace PsOrleans.Bench;

/// <summary>
/// What pooling costs in reward: the server's own agent, on a simulated clock, against one that keeps every play.
/// </summary>
internal static class Pooling
{
    private const int Trials = 16;
    private const int Steps = 50_000;
    private const int StepsInRound = 50;

    // A decision is made every millisecond. Half are rewarded within this many, and the others wait out a window twice as long.
    private const int LongestDelay = 5000;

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
                Weights = [.. Enumerable.Repeat(new Weight { HalfLife = halfLife, Sd = 1 }, 3)],
                Arms = [new() { Count = 4 }],
            };
            foreach (var (truth, believed) in
                new (Model, Model)[] { (ar1, ar1), (ar1, new AutoModel().AssumedOn(ar1)), (linear, linear) })
            {
                var trials = Enumerable.Range(0, Trials).AsParallel().AsOrdered()
                    .Select(trial =>
                        (Exact: Play(truth, believed, trial, pools: false), Pooled: Play(truth, believed, trial, pools: true)))
                    .ToList();
                var gap = Estimate.Of(trials.Select(trial => trial.Pooled - trial.Exact));
                Console.WriteLine(
                    $"| `{truth.Kind}` | {halfLife:N0} | `{believed.Kind}` | {trials.Average(trial => trial.Exact):0.000} "
                    + $"| {gap.Mean:+0.000;−0.000} ± {Estimate.Reach95(Trials) * gap.Se:0.000} |");
            }
        }
    }

    // The mean of the chosen arms' true means.
    private static double Play(Model truth, Model believed, int trial, bool pools)
    {
        var (environment, drift, noise, delays) = (truth.CreateEnvironment(), new Rng(trial), new Rng(~trial), new Random(trial));
        var bandit = new Bandit(new Snapshot());
        var (outlook, journal, arriving) = (
            new Outlook(bandit), new List<Entry>(), new PriorityQueue<(int Step, double Value), int>());
        var settings = new AgentSettings { Seed = trial, RewardWindow = TimeSpan.FromMilliseconds(2 * LongestDelay) };
        new Round("", bandit, outlook, []).Put(new AgentDescription(believed, settings));
        if (!pools)
            bandit.Copy.Exact = Steps;

        var (round, earned) = ((Round)null!, 0.0);
        environment.Start(drift);
        for (var step = 0; step < Steps; step++, environment.Advance(drift))
        {
            if (step % StepsInRound == 0)
                round = NextRound(step);
            var rows = environment.Features.IsEmpty ? null : environment.Features.ToArray().Chunk(3).Index();
            var request = new DecisionRequest
            {
                Features = rows?.ToDictionary(row => Arm.DefaultName(row.Index), row => (IReadOnlyList<double>)row.Item),
            };
            var arm = int.Parse(round.Decide(request).Arm, provider: null) - 1;
            journal.Add(round.Entries[^1]);
            earned += environment.Means[arm];
            if ((environment.Reward(arm, noise), delays.Next(2 * LongestDelay)) is (var reward, < LongestDelay and var delay))
                arriving.Enqueue((step, reward), step + delay);
        }

        return earned / Steps;

        Round NextRound(int now)
        {
            bandit.Advance(now);
            while (arriving.TryPeek(out var reward, out var time) && time <= now)
            {
                var decision = journal[arriving.Dequeue().Step];
                new Round("", bandit, outlook, [decision]).Reward([new Reward { Decision = decision.Id!, Value = reward.Value }]);
                journal[reward.Step] = decision with { Play = decision.Play! with { Reward = reward.Value } };
            }

            // As the agent's timer does, twice a second.
            if (now % 500 == 0 && bandit.Snapshot.Unsettled.Backlog is { Blocks: [var oldest, ..] } backlog)
                bandit.Copy.CatchUp(journal.Slice((int)oldest.First.Step, (int)backlog.Plays).Select(entry => entry.Play!), now);
            return new Round("", bandit, outlook, []);
        }
    }
}
