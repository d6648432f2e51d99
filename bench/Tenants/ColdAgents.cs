using System.Diagnostics;
using System.Text.Json;
using PsOrleans.Silo;

namespace PsOrleans.Bench;

/// <summary>What an agent with a history takes on disk, and how long its first decision takes once it has left memory.</summary>
internal static class ColdAgents
{
    private const int Agents = 60;
    private const int Untimed = 10;
    private const int ListLength = 1000;
    private const int Lists = 5;
    private const int DecisionsPerReward = 20;

    // An agent's checkpoint falls due within this time, long before it leaves memory.
    private static readonly TimeSpan CheckpointTime = TimeSpan.FromSeconds(35);

    private static readonly (string Name, string Json)[] Kinds =
    [
        Serving.Agents[0],
        Serving.Agents[1],
        ("conversion", Serving.ConversionAgent),
        ("contextual", """{"model": "contextual", "arms": [{"count": 10}]}"""),
    ];

    public static void Run(Workbench bench)
    {
        var folder = bench.NewPath();
        using (var server = new LiveServer("--data", folder))
        {
            ForEachAgent((agent, json) => server.Send("PUT", agent, json));

            // The last list is too little for another checkpoint, so loading replays it.
            foreach (var lists in new[] { Lists - 1, 1 })
            {
                ForEachAgent((agent, _) => Play(server, agent, lists));
                Thread.Sleep(CheckpointTime);
            }
        }

        var kilobytes = Array.ConvertAll(Kinds, kind => StoredBytes(folder, kind.Name) / 1e3 / Agents);
        using var restarted = new LiveServer("--data", folder);
        Console.WriteLine("| Agent | Snapshot and posteriors | First decision, median | Worst |\n|---|---|---|---|");
        foreach (var (index, (kind, _)) in Kinds.Index())
        {
            var waits = Enumerable.Range(0, Agents).Select(agent => Milliseconds(restarted, PathOf(kind, agent))).ToList();
            waits = [.. waits.Skip(Untimed).Order()];
            Console.WriteLine($"| {kind} | {kilobytes[index]:0} kB | {waits[waits.Count / 2]:0} ms | {waits[^1]:0} ms |");
        }
    }

    private static string PathOf(string kind, int agent) => $"/v1/agents/{kind}-{agent}";

    private static void ForEachAgent(Action<string, string> act) =>
        Parallel.For(0, Agents, agent => Array.ForEach(Kinds, kind => act(PathOf(kind.Name, agent), kind.Json)));

    private static void Play(LiveServer server, string agent, int lists)
    {
        var hasContext = agent.Contains("contextual");
        var requests = Enumerable.Range(0, ListLength)
            .Select(index => hasContext ? new { context = new { device = $"d{index % 3}", age = index % 70 } } : new object());
        for (var list = 0; list < lists; list++)
        {
            var decisions = server.Send("POST", $"{agent}/decisions", JsonSerializer.Serialize(requests))!["results"]!.AsArray();
            var rewards = decisions.Chunk(DecisionsPerReward)
                .Select((some, index) => new { decision = (string?)some[0]!["id"], value = index % 2 });
            server.Send("POST", $"{agent}/rewards", JsonSerializer.Serialize(rewards));
        }
    }

    private static long StoredBytes(string folder, string kind)
    {
        using var database = new SqliteDatabase(Path.Join(folder, "psorleans.db"));
        using var session = database.Connect();
        return (long)session.Scalar(
            """
            SELECT sum(length(state)) FROM agents JOIN (
                SELECT agent, state FROM snapshots UNION ALL SELECT agent, state FROM snapshot_parts
                UNION ALL SELECT agent, state FROM posteriors) ON agent = number
            WHERE name LIKE @0
            """,
            $"{kind}-%")!;
    }

    private static double Milliseconds(LiveServer server, string agent)
    {
        var start = Stopwatch.GetTimestamp();
        server.Send("POST", $"{agent}/decisions");
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }
}
