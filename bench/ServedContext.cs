using System.Text.Json.Nodes;
using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Serving;
using PsOrleans.Tests;

namespace PsOrleans.Bench;

/// <summary>The model contextual on the server: its rate, its reward against the library's, and its memory.</summary>
internal static class ServedContext
{
    private const int Rounds = 3;
    private const int Arms = 10;
    private const int Trials = 5;
    private const int Steps = 20_000;
    private const int StepsPerTick = 50;

    // The milliseconds between decisions, where rewards are compared and where memory is.
    private const int StepTime = 10;
    private const int BusyStepTime = 1;

    private static readonly ServedCatalog Catalog = new(Bandits.Catalog.BuiltIn);

    public static void Rates(Workbench bench)
    {
        Console.WriteLine("| Load | /healthz per second | Requests per second | Ratio | p99 |\n|---|---|---|---|---|");
        (string Name, string Settings, double Rewarded)[] loads =
        [
            ("Decisions", "", 0),
            ("Half of them rewarded", "", 0.5),
            ("5% rewarded, and the others 0 after 10 s", """, "defaultReward": 0, "rewardWindow": "10s" """, 0.05),
        ];
        foreach (var (name, settings, rewarded) in loads)
        {
            using var server = new LiveServer("--data", bench.NewPath());
            server.Send("PUT", "/v1/agents/a1", $$"""{"model": "contextual", "arms": [{"count": {{Arms}}}]{{settings}}}""");
            server.Health(seconds: 3);
            server.Contexts(seconds: 10, rewarded: 0.5);
            var medians = Workbench.Medians(Rounds, () =>
            {
                var health = server.Health(seconds: 2);
                var served = server.Contexts(rewarded > 0 ? 12 : 4, rewarded);
                return [health.PerSecond, served.PerSecond, served.PerSecond / health.PerSecond, served.P99Milliseconds];
            });
            Console.WriteLine($"| {name} | {medians[0]:N0} | {medians[1]:N0} | {medians[2]:0.00} | {medians[3]:0.0} ms |");
        }
    }

    public static void Rewards(string only)
    {
        Console.WriteLine("| Rewards | Library | Served less library |\n|---|---|---|");
        const string OnlyClicks = """, "defaultReward": 0""";
        (string Name, Lateness Lateness, string Settings)[] cases =
        [
            ("At once", new(Delay: 0), ""),
            ("100 steps late", new(Delay: 100), ""),
            ("2,000 steps late", new(Delay: 2000), ""),
            ("Only clicks, 100 steps late", new(Delay: 100), OnlyClicks),
            ("Only clicks, 2,000 steps late", new(Delay: 2000), OnlyClicks),
            ("Only clicks, in batches of 4,000 steps", new(Delay: 0, Batch: 4000), OnlyClicks),
        ];
        foreach (var (name, lateness, settings) in cases.Where(each => each.Name.Contains(only)))
        {
            var library = Enumerable.Range(0, Trials).Select(trial => InLibrary(trial, lateness)).ToList();
            var gaps = library.Select((reward, trial) => Served(trial, Steps, lateness, settings, hasIds: false).Reward - reward);
            var gap = Estimate.Of(new MathNet.Numerics.Statistics.RunningStatistics(gaps));
            Console.WriteLine($"| {name} | {library.Average():0.0000} | {gap.Mean:+0.0000;-0.0000} ± {gap.Se:0.0000} |");
        }
    }

    public static void Memory(int decisions)
    {
        const string Settings = """, "defaultReward": 0, "rewardWindow": "10s", "retention": "10s" """;
        Console.WriteLine("| Decisions | Context | Reward | Memory |\n|---|---|---|---|");
        foreach (var hasIds in (bool[])[false, true])
        {
            var before = GC.GetTotalMemory(forceFullCollection: true);
            var (reward, host) = Served(trial: 0, decisions, new(Delay: 100), Settings, hasIds);
            var megabytes = (GC.GetTotalMemory(forceFullCollection: true) - before) / 1e6;
            GC.KeepAlive(host);
            var context = hasIds ? "With a new id in each" : "Plain";
            Console.WriteLine($"| {decisions:N0} | {context} | {reward:0.0000} | {megabytes:0} MB |");
        }
    }

    private static double InLibrary(int trial, Lateness lateness)
    {
        var visitors = new Visitors(trial, hasIds: false);
        var model = new ContextualModel { Arms = [new ContextualArm { Count = Arms }] };
        var agent = new ContextualAgent(model: model, seed: trial);
        Queue<(ContextualDecision Decision, double Click)> waiting = [];
        for (var step = 1; step <= Steps; step++)
        {
            var decision = agent.Decide(visitors.Next());
            waiting.Enqueue((decision, visitors.Click(decision.Arm)));
            foreach (var (earlier, click) in lateness.Due(waiting, step))
                agent.Observe(earlier, click);
        }

        return visitors.MeanRate;
    }

    private static (double Reward, MemoryHost Host) Served(int trial, int steps, Lateness lateness, string settings, bool hasIds)
    {
        var visitors = new Visitors(trial, hasIds);
        var json = $$"""{"model": "contextual", "arms": [{"count": {{Arms}}}], "seed": {{trial}}{{settings}}}""";
        var description = Catalog.ReadDescription(json);
        var defaultReward = description.Settings.DefaultReward;
        var host = MemoryHost.Create(description, Catalog).Result;
        Queue<(string Id, double Click)> waiting = [];
        for (var step = 1; step <= steps; step++)
        {
            host.Now += steps > Steps ? BusyStepTime : StepTime;
            var decision = host.Decide(new DecisionRequest { Context = visitors.Next() }).Result;
            waiting.Enqueue((decision.Id, visitors.Click(decision.Arm)));
            foreach (var (id, click) in lateness.Due(waiting, step).Where(each => each.Click != defaultReward))
                host.Reward(id, click).Wait();
            if (step % StepsPerTick == 0)
                host.Maintain().Wait();
        }

        return (visitors.MeanRate, host);
    }

    private sealed record Lateness(int Delay, int Batch = 1)
    {
        public IEnumerable<T> Due<T>(Queue<T> waiting, int step)
        {
            while (step % Batch == 0 && waiting.Count > Delay)
                yield return waiting.Dequeue();
        }
    }

    /// <summary>Visitors who click at 5%, and more on the arms that suit their device and their age.</summary>
    private sealed class Visitors(int seed, bool hasIds)
    {
        private readonly Random _random = new(seed);
        private int _device;
        private int _age;
        private long _count;
        private double _rates;

        /// <summary>The mean of the true rates of the arms that they were shown.</summary>
        public double MeanRate => _rates / _count;

        public JsonObject Next()
        {
            _count++;
            _device = _random.Next(3);
            _age = _random.Next(18, 78);
            var context = new JsonObject { ["device"] = $"d{_device}", ["age"] = _age, ["country"] = $"c{_random.Next(20)}" };
            if (hasIds)
                context["user"] = $"u{_count}";
            return context;
        }

        public double Click(string arm)
        {
            var index = int.Parse(arm, provider: null) - 1;
            var rate = 0.05 + (index % 3 == _device ? 0.1 : 0) + (index < Arms / 2 == _age < 40 ? 0.05 : 0);
            _rates += rate;
            return _random.NextDouble() < rate ? 1 : 0;
        }
    }
}
