using System.Diagnostics;

namespace PsOrleans.Bench;

/// <summary>How long agents are unavailable after each kind of failure, while every one of them is asked for decisions.</summary>
internal static class Failover
{
    private const int Rounds = 3;

    private static readonly TimeSpan RequestInterval = TimeSpan.FromMilliseconds(20);
    private static readonly string[] Agents = [.. Enumerable.Range(1, 30).Select(agent => $"a{agent}")];

    public static async Task Run()
    {
        using var postgres = new LivePostgres();
        List<LiveServer> silos = [postgres.Silo(), postgres.Silo(), postgres.Silo()];
        try
        {
            Console.WriteLine($"| Failure | Longest wait of any agent, in each of {Rounds} rounds |\n|---|---|");
            await Row("`kill -9` of one silo in three", silo => silo.Signal("KILL"));
            await Row("SIGSTOP of one", silo => silo.Signal("STOP"));
            await Row("SIGTERM of one", silo => silo.Signal("TERM"));
            await Row("PostgreSQL crashes, and is started at once", _ => Array.ForEach(["crash", "start"], postgres.Control));

            List<double> starts = [];
            while (starts.Count < Rounds)
            {
                while (silos.Count < 3)
                    silos.Add(postgres.Silo());
                silos.ForEach(silo => silo.Signal("KILL"));
                silos.ForEach(silo => silo.Dispose());
                silos.Clear();
                var clock = Stopwatch.StartNew();
                silos.Add(postgres.Silo());
                await LongestWait(silos[0], Task.CompletedTask);
                starts.Add(clock.Elapsed.TotalSeconds);
            }

            Print("All three are killed, and one starts on a new port", starts);
        }
        finally
        {
            silos.ForEach(silo => silo.Dispose());
        }

        async Task Row(string failure, Action<LiveServer> fail)
        {
            List<double> waits = [];
            while (waits.Count < Rounds)
            {
                // The oldest silo is the one to fail, since it has had the most time to gather agents.
                Array.ForEach(Agents, agent => silos[0].Send("PUT", $"/v1/agents/{agent}", Serving.Agents[0].Json));
                waits.Add(await LongestWait(silos[1], Task.Run(async () =>
                {
                    await Task.Delay(1000);
                    fail(silos[0]);
                    await Task.Delay(2000);
                })));
                silos[0].Signal("TERM");
                await Task.Delay(1000);
                silos[0].Dispose();
                silos.RemoveAt(0);
                silos.Add(postgres.Silo());
            }

            Print(failure, waits);
        }
    }

    private static void Print(string failure, List<double> seconds) =>
        Console.WriteLine($"| {failure} | {string.Join(", ", seconds.Select(each => $"{each:0.0}"))} s |");

    private static async Task<double> LongestWait(LiveServer silo, Task failing) =>
        (await Task.WhenAll(Agents.Select(agent => LongestWait(silo, agent, failing)))).Max();

    // The agent is asked until it has answered a request that was sent after the failure.
    private static async Task<double> LongestWait(LiveServer silo, string agent, Task failing)
    {
        var waiting = Stopwatch.StartNew();
        var longest = 0.0;
        while (true)
        {
            var isAfterFailure = failing.IsCompleted;
            if (await silo.Decides(agent))
            {
                longest = Math.Max(longest, waiting.Elapsed.TotalSeconds);
                if (isAfterFailure)
                    return longest;
                waiting.Restart();
            }

            await Task.Delay(RequestInterval);
        }
    }
}
