using System.Diagnostics;

namespace PsOrleans.Bench;

/// <summary>Many agents of ten arms on one silo, under a heap of 1 GB, of which 1,000 are busy.</summary>
internal static class QuietAgents
{
    private const int Busy = 1000;
    private const int Callers = 64;
    private const int ColdAgents = 200;
    private const int BusySeconds = 30;

    public static async Task Run(Workbench bench, int agents)
    {
        var folder = bench.NewPath();
        double KilobytesEach() => new DirectoryInfo(folder).EnumerateFiles("*.db").Sum(file => file.Length) / 1e3 / agents;

        using var server = new LiveServer([LiveServer.HeapOfOneGigabyte], "--data", folder);
        using var caller = new Caller(server);
        Console.WriteLine("| Stage | Figure | Silo's memory |\n|---|---|---|");
        var seconds = await ForEachAgent(agents, agent => caller.Send("PUT", $"/v1/agents/a{agent}", Serving.Agents[1].Json));
        Print($"{agents:N0} created in {seconds:0} s", $"{KilobytesEach():0.0} kB of disk each");
        seconds = await ForEachAgent(agents, agent => caller.Send("POST", $"/v1/agents/a{agent}/decisions"));
        Print($"One decision each, in {seconds:0} s", $"{KilobytesEach():0.0} kB of disk each");

        var busy = Task.Run(() => server.Decisions(BusySeconds, Busy));
        await Task.Delay(TimeSpan.FromSeconds(BusySeconds / 2));
        var underLoad = Waits(caller, first: Busy + 1);
        var load = await busy;
        Print("1,000 busy", $"{load.PerSecond:N0} decisions a second, p99 {load.P99Milliseconds:0} ms");
        Print("A cold agent's first decision, meanwhile", underLoad);
        Print("The same on an idle silo", Waits(caller, first: Busy + ColdAgents + 1));

        void Print(string stage, string figure) => Console.WriteLine($"| {stage} | {figure} | {server.Megabytes:0} MB |");
    }

    private static async Task<double> ForEachAgent(int agents, Func<int, Task<int>> send)
    {
        var clock = Stopwatch.StartNew();
        await Parallel.ForAsync(1, agents + 1, new ParallelOptions { MaxDegreeOfParallelism = Callers }, async (agent, _) =>
        {
            if (await send(agent) is >= 300 and var status)
                throw new InvalidOperationException($"The agent a{agent} got {status}.");
        });
        return clock.Elapsed.TotalSeconds;
    }

    // The first agents were used longest ago, and so have left memory.
    private static string Waits(Caller caller, int first)
    {
        var waits = Enumerable.Range(first, ColdAgents).Select(agent =>
        {
            var start = Stopwatch.GetTimestamp();
            caller.Decide($"a{agent}");
            return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        }).Order().ToList();
        return $"Median {waits[ColdAgents / 2]:0.0} ms, p99 {waits[99 * ColdAgents / 100]:0} ms";
    }
}
