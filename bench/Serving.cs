using System.Diagnostics;

namespace PsOrleans.Bench;

/// <summary>Durable decisions over HTTP against /healthz, and what open decisions cost in memory and restart time.</summary>
internal static class Serving
{
    public const string ConversionAgent =
        """{"arms": [{"count": 10}], "defaultReward": 0, "rewardWindow": "7d", "control": "1", "holdout": 0.1}""";

    private const int Rounds = 3;

    private static readonly (string Name, int Agents, double Rewarded, bool HasIds)[] Loads =
    [
        ("Decisions", 1, 0, false),
        ("Half of them rewarded", 1, 0.5, false),
        ("The same, with callers' ids", 1, 0.5, true),
        ("1,000 agents", 1000, 0, false),
    ];

    public static (string Name, string Json)[] Agents { get; } =
    [
        ("ar1", """{"model": "ar1", "arms": [{"halfLife": 1000, "sd": 1, "noise": 1, "count": 10}]}"""),
        ("auto", """{"arms": [{"count": 10}]}"""),
    ];

    public static void Rates(Workbench bench)
    {
        Console.WriteLine(
            "| Load | Model | /healthz per second | Requests per second | Ratio | p99 |\n|---|---|---|---|---|---|");
        foreach (var (load, agents, rewarded, hasIds) in Loads)
        {
            foreach (var (model, json) in Agents)
            {
                using var server = new LiveServer("--data", bench.NewPath());
                for (var agent = 1; agent <= agents; agent++)
                    server.Send("PUT", $"/v1/agents/a{agent}", json);
                server.Health(seconds: 3);
                server.Decisions(seconds: 8, agents, rewarded, hasIds);

                // Rewards reach their full rate only after five seconds. The other loads have time for more rounds.
                var medians = Workbench.Medians(rewarded > 0 ? Rounds : 3 * Rounds, () =>
                {
                    var health = server.Health(seconds: 2);
                    var served = server.Decisions(rewarded > 0 ? 15 : 4, agents, rewarded, hasIds);
                    return [health.PerSecond, served.PerSecond, served.PerSecond / health.PerSecond, served.P99Milliseconds];
                });
                Console.WriteLine(
                    $"| {load} | `{model}` | {medians[0]:N0} | {medians[1]:N0} | {medians[2]:0.00} | {medians[3]:0.0} ms |");
            }
        }
    }

    public static void Lists(Workbench bench)
    {
        const int ListLength = 100;
        Console.WriteLine("| Model | /healthz per second | Decisions per second | Ratio |\n|---|---|---|---|");
        foreach (var (model, json) in Agents)
        {
            using var server = new LiveServer("--data", bench.NewPath());
            server.Send("PUT", "/v1/agents/a1", json);
            server.Health(seconds: 3);
            server.Lists(seconds: 10);
            var medians = Workbench.Medians(3 * Rounds, () =>
            {
                var health = server.Health(seconds: 2).PerSecond;
                var decisions = ListLength * server.Lists(seconds: 4).PerSecond;
                return [health, decisions, decisions / health];
            });
            Console.WriteLine($"| `{model}` | {medians[0]:N0} | {medians[1]:N0} | {medians[2]:0.00} |");
        }
    }

    public static void Subjects(Workbench bench)
    {
        Console.WriteLine("| Subjects stored | Plain decisions per second | With new subjects | Ratio | Memory |");
        Console.WriteLine("|---|---|---|---|---|");
        using var server = new LiveServer("--data", bench.NewPath());
        server.Send("PUT", "/v1/agents/a1", ConversionAgent);
        server.Decisions(seconds: 5);
        var stored = 0L;
        foreach (var wanted in new[] { 100_000, 1_000_000 })
        {
            while (stored < wanted)
                stored += server.Subjects(seconds: 2).Requests;
            var medians = Workbench.Medians(3 * Rounds, () =>
            {
                var plain = server.Decisions(seconds: 2);
                var named = server.Subjects(seconds: 2);
                return [plain.PerSecond, named.PerSecond, named.PerSecond / plain.PerSecond];
            });
            Console.WriteLine(
                $"| {stored:N0} | {medians[0]:N0} | {medians[1]:N0} | {medians[2]:0.00} | {server.Megabytes:0} MB |");
        }
    }

    public static void Backlog(Workbench bench)
    {
        Console.WriteLine("| Decisions | Memory | From a start after `kill -9` to the first decision |\n|---|---|---|");
        foreach (var (kind, window) in new[] { ("open", "1d"), ("settled", "1ms") })
        {
            var folder = bench.NewPath();
            var made = 0L;
            foreach (var wanted in new[] { 10_000, 1_000_000, 3_000_000 })
            {
                double memory;
                using (var server = new LiveServer("--data", folder))
                {
                    server.Send("PUT", "/v1/agents/a1", $$"""{"arms": [{"count": 10}], "rewardWindow": "{{window}}"}""");
                    while (made < wanted)
                        made += server.Decisions(seconds: 1).Requests;
                    memory = server.Megabytes;
                }

                var restart = Workbench.Medians(Rounds, () =>
                {
                    var clock = Stopwatch.StartNew();
                    using var server = new LiveServer("--data", folder);
                    server.Send("POST", "/v1/agents/a1/decisions");
                    return [clock.Elapsed.TotalSeconds];
                });
                Console.WriteLine($"| {made:N0} {kind} | {memory:0} MB | {restart[0]:0.00} s |");
            }
        }
    }
}
