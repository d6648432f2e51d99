namespace PsOrleans.Bench;

/// <summary>What many agents cost on PostgreSQL when each gets only a request every few seconds.</summary>
internal static class SlowTraffic
{
    private const int Agents = 3000;
    private const int Turns = 12;
    private const int Callers = 16;
    private const string LogPosition = "SELECT pg_current_wal_lsn() - '0/0'";

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(5);

    public static async Task Run()
    {
        using var postgres = new LivePostgres();
        using var silo = postgres.Silo();
        using var caller = new Caller(silo);
        var idleMegabytes = silo.Megabytes;
        await ForEachAgent(agent => caller.Send("PUT", agent, Serving.Agents[1].Json));

        var before = (Log: postgres.Number(LogPosition), Silo: silo.Seconds, Postgres: postgres.Seconds);
        using var timer = new PeriodicTimer(Interval);
        for (var turn = 0; turn < Turns; turn++)
        {
            await ForEachAgent(agent => caller.Send("POST", $"{agent}/decisions"));
            await timer.WaitForNextTickAsync();
        }

        const double Requests = Agents * Turns;
        Console.WriteLine("| Write-ahead log, a request | Silo's processor, a request | PostgreSQL's | Memory, an agent |");
        Console.WriteLine("|---|---|---|---|");
        Console.WriteLine(
            $"| {(postgres.Number(LogPosition) - before.Log) / Requests:0} bytes "
            + $"| {1e6 * (silo.Seconds - before.Silo) / Requests:0} µs "
            + $"| {1e6 * (postgres.Seconds - before.Postgres) / Requests:0} µs "
            + $"| {1e3 * (silo.Megabytes - idleMegabytes) / Agents:0} kB |");
    }

    private static Task ForEachAgent(Func<string, Task<int>> send) =>
        Parallel.ForAsync(0, Agents, new ParallelOptions { MaxDegreeOfParallelism = Callers }, async (agent, _) =>
        {
            if (await send($"/v1/agents/a{agent}") is >= 300 and var status)
                throw new InvalidOperationException($"The agent a{agent} got {status}.");
        });
}
