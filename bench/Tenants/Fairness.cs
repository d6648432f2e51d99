using System.Diagnostics;

namespace PsOrleans.Bench;

/// <summary>
/// How long one tenant waits for decisions while another does its worst, within the limits, under a heap of 1 GB.
/// </summary>
internal static class Fairness
{
    private const int Seconds = 15;
    private const int WarmUpSeconds = 5;
    private const string AdminKey = "the-admin-key-of-the-benchmark";
    private const string TenArms = """{"arms": [{"count": 10}]}""";

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(10);

    private static readonly Load[] Loads =
    [
        new("Nothing", Callers: 0, TenArms, Agents: 0, _ => default),
        new("Decisions from 1,000 connections", 1000, TenArms, 100, _ => ("POST", "/decisions", "")),
        new("Lookaheads of 160 weights", 4, Logistic(160), 4, _ => ("POST", "/decisions", FeatureRequest(160))),
        new("10,000 observations for 256 weights", 4, Logistic(256, listsFeatures: true), 4, _ => Observations),
        new("10,000 observations for `auto`", 8, TenArms, 8, _ => Observations),
        new("Lists of 10,000 decisions", 8, TenArms, 8, _ => ("POST", "/decisions", List(10_000, "{}"))),
        new("Lists of 1,000, from 200 connections", 200, TenArms, 100, _ => ("POST", "/decisions", List(1000, "{}"))),
        new("Lists of 10,000 subjects", 8, TenArms, 8, _ => ("POST", "/decisions", Subjects(10_000))),
        new("New agents of 1,000 arms", 12, "", 0, _ => ("PUT", "", Ar1Arms(1000)), IsAgentNew: true),
        new("Decisions among 1,000 arms, for 100 agents", 64, Ar1Arms(1000), 100, _ => ("POST", "/decisions", "")),
        new("Contexts of 900,000 pairs", 16, """{"model": "contextual", "arms": [{"count": 90}]}""", 16, _ => LargeContext),
        new("Results and logs", 32, TenArms, 8, call => (call % 3) switch
        {
            0 => ("POST", "/decisions", List(500, "{}")),
            1 => ("GET", "/results", ""),
            _ => ("GET", "/log", ""),
        }),
    ];

    private static (string, string, string) Observations =>
        ("POST", "/observations", $$"""{"observations": {{List(10_000, """{"arm": "1", "value": 1}""")}}}""");

    private static (string, string, string) LargeContext
    {
        get
        {
            var features = string.Join(',', Enumerable.Range(1, 90).Select(arm => $"\"{arm}\": {{\"v\": [1, 2, 3, 4]}}"));
            return ("POST", "/decisions", $$$"""{"context": {"v": {{{List(2000, "1")}}}}, "features": { {{{features}}} }}""");
        }
    }

    public static void Run(Workbench bench, bool usesPostgres, string only)
    {
        Console.WriteLine("| The other tenant sends | Its answers | Median wait | p99 | Worst | Silo's memory |");
        Console.WriteLine("|---|---|---|---|---|---|");
        foreach (var load in Loads.Where(each => each.Name.Contains(only)))
            Run(bench, usesPostgres, load).Wait();
    }

    private static async Task Run(Workbench bench, bool usesPostgres, Load load)
    {
        using var postgres = usesPostgres ? new LivePostgres() : null;
        using var server = new LiveServer(
            [("PSORLEANS_ADMIN_KEY", AdminKey), LiveServer.HeapOfOneGigabyte],
            postgres is null ? ["--data", bench.NewPath()] : ["--postgres", postgres.Url]);
        using var admin = new Caller(server, AdminKey);
        using var victim = new Caller(server, await admin.NewTenant("victim"));
        var otherKey = await admin.NewTenant("other");
        using var other = new Caller(server, otherKey);
        await victim.Send("PUT", "/v1/agents/a", TenArms);
        for (var agent = 0; agent < load.Agents; agent++)
            await other.Send("PUT", $"/v1/agents/a{agent}", load.Agent);

        // A new silo is still compiling its code. The load that counts comes afterwards, on new connections.
        await Contend(victim, other, load, WarmUpSeconds);
        using var reconnected = new Caller(server, otherKey);
        var (waits, statuses) = await Contend(victim, reconnected, load, Seconds);
        var answers = statuses.Order().CountBy(status => status).Select(each => $"{each.Value:N0} × {each.Key}");
        Console.WriteLine(
            $"| {load.Name} | {string.Join(", ", answers)} | {waits[waits.Count / 2]:0.0} ms "
            + $"| {waits[99 * waits.Count / 100]:0} ms | {waits[^1]:0} ms | {server.Megabytes:0} MB |");
    }

    /// <summary>Gives the first tenant's waits in ascending order, and the statuses that the other got.</summary>
    private static async Task<(List<double> Waits, int[] Statuses)> Contend(Caller victim, Caller other, Load load, int seconds)
    {
        using var end = new CancellationTokenSource(TimeSpan.FromSeconds(seconds));
        var requests = Enumerable.Range(0, 3).Select(load.Request).ToArray();
        var calls = 0;
        var attacks = Enumerable.Range(0, load.Callers).Select(_ => Task.Run(async () =>
        {
            List<int> statuses = [];
            while (!end.IsCancellationRequested)
            {
                var call = Interlocked.Increment(ref calls);
                var (method, path, body) = requests[call % requests.Length];
                var agent = load.IsAgentNew ? $"{Guid.NewGuid()}" : $"a{call % load.Agents}";
                statuses.Add(await other.Send(method, $"/v1/agents/{agent}{path}", body, end.Token));
            }

            return statuses;
        })).ToList();

        var waits = await Task.Factory.StartNew(() => Waits(victim, end.Token), TaskCreationOptions.LongRunning);
        return (waits, [.. (await Task.WhenAll(attacks)).SelectMany(each => each).Where(status => status > 0)]);
    }

    // On a thread of its own, so that the other tenant's callers do not delay it here.
    private static List<double> Waits(Caller victim, CancellationToken end)
    {
        List<double> waits = [];
        while (!end.IsCancellationRequested)
        {
            var start = Stopwatch.GetTimestamp();
            victim.Decide("a", $$"""{"subject": "{{Guid.NewGuid()}}"}""");
            waits.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            Thread.Sleep(Pause);
        }

        waits.Sort();
        return waits;
    }

    private static string List(int count, string item) => $"[{string.Join(',', Enumerable.Repeat(item, count))}]";

    private static string Subjects(int count) =>
        $"[{string.Join(',', Enumerable.Range(0, count).Select(_ => $$"""{"subject": "{{Guid.NewGuid()}}"}"""))}]";

    private static string Ar1Arms(int count) =>
        $$"""{"model": "ar1", "arms": [{"halfLife": 1000, "sd": 1, "noise": 1, "count": {{count}}}]}""";

    private static string Logistic(int weights, bool listsFeatures = false)
    {
        var features = listsFeatures ? List(weights, "0.1") : "null";
        return $$"""
            {"model": "logistic", "weights": {{List(weights, """{"halfLife": 1000, "sd": 1}""")}},
             "arms": [{"count": 2, "features": {{features}}}]}
            """;
    }

    private static string FeatureRequest(int weights)
    {
        string Row(int arm) => $"[{string.Join(',', Enumerable.Range(0, weights).Select(index => index * arm % 7))}]";
        return $$$"""{"features": {"1": {{{Row(1)}}}, "2": {{{Row(2)}}} }}""";
    }

    /// <summary>So many callers who send requests to so many agents of one description, or each time to a new one.</summary>
    private sealed record Load(
        string Name,
        int Callers,
        string Agent,
        int Agents,
        Func<int, (string Method, string Path, string Body)> Request,
        bool IsAgentNew = false);
}
