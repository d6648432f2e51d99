namespace PsOrleans.Bench;

/// <summary>What silos on PostgreSQL cost, in experiments and in serving.</summary>
internal static class Cluster
{
    private const int IdleSeconds = 20;

    public static void Experiments(Workbench bench)
    {
        using var postgres = new LivePostgres();
        using var first = postgres.Silo("--threads", "1");
        using var second = postgres.Silo("--threads", "1");
        var seed = 0;
        string Next()
        {
            seed++;
            return $"{{ seed: {seed}, horizon: 1000, trials: 1000000, policies: [ps, ts], environments: [{Workbench.Ar1(2)}] }}";
        }

        var median = Workbench.Medians(5, () =>
        {
            var one = bench.Run(Next(), threads: 2);
            var two = bench.Run(Next(), threads: 1, "--postgres", postgres.Url);
            return [one.StepsPerSecond / 1e6, two.StepsPerSecond / 1e6, two.StepsPerSecond / one.StepsPerSecond];
        });
        Console.WriteLine("| One process with two threads | Two silos of one thread | Ratio |\n|---|---|---|");
        Console.WriteLine($"| {median[0]:0}M steps/s | {median[1]:0}M steps/s | {median[2]:0.00} |");
    }

    public static void Costs(Workbench bench)
    {
        using var postgres = new LivePostgres();
        using var silo = postgres.Silo();
        var commits = Commits();
        Thread.Sleep(TimeSpan.FromSeconds(IdleSeconds));
        Console.WriteLine(
            $"An idle silo makes {(Commits() - commits) / IdleSeconds:0.0} queries a second, and has {silo.Megabytes:0} MB.\n");
        foreach (var agent in Enumerable.Range(1, 1000))
            silo.Send("PUT", $"/v1/agents/a{agent}", Serving.Agents[0].Json);
        silo.Decisions(seconds: 8, agents: 1000);

        Console.WriteLine("| Load | Requests per second | Of /healthz | p99 | Silo's processor, a request | "
            + "PostgreSQL's |\n|---|---|---|---|---|---|");
        Row("One agent", [silo], agents: 1);
        Row("One agent, half rewarded", [silo], agents: 1, rewarded: 0.5);
        Row("The same, with callers' ids", [silo], agents: 1, rewarded: 0.5, hasIds: true);
        Row("1,000 agents", [silo], agents: 1000);

        var endless = Task.Run(() => bench.Run(
            $"{{ name: endless, horizon: 1000, trials: 1e9, policies: [ps], environments: [{Workbench.Ar1(2)}] }}",
            1,
            "--postgres",
            postgres.Url));
        while (postgres.Number("SELECT count(status) FROM experiments") == 0)
            Thread.Sleep(100);
        Row("One agent, while every core simulates", [silo], agents: 1);
        Workbench.Command("experiments", "cancel", "endless", "--postgres", postgres.Url);
        Task.WaitAny(endless);

        // The agents live on the first silo, so every request that the second takes crosses over.
        using var second = postgres.Silo();
        second.Decisions(seconds: 8);
        Row("One agent, through another silo", [second, silo], agents: 1);
        var connections = postgres.Number("SELECT count(*) - 1 FROM pg_stat_activity WHERE application_name = 'psorleans'") / 2;
        Console.WriteLine(
            $"\nA journal row takes {postgres.Number("SELECT pg_total_relation_size('journal') / count(*) FROM journal"):0} "
            + "bytes. "
            + $"A silo holds {connections:0} connections on average, "
            + $"and with 1,000 agents {silo.Megabytes:0} MB.");

        double Commits() => postgres.Number("SELECT sum(xact_commit) FROM pg_stat_database");

        void Row(string load, LiveServer[] silos, int agents, double rewarded = 0, bool hasIds = false)
        {
            var median = Workbench.Medians(3, () =>
            {
                var health = silos[0].Health(seconds: 2);
                var before = (Silos: silos.Sum(each => each.Seconds), Postgres: postgres.Seconds);
                var served = silos[0].Decisions(rewarded > 0 ? 12 : 4, agents, rewarded, hasIds);
                return
                [
                    served.PerSecond, served.PerSecond / health.PerSecond, served.P99Milliseconds,
                    1e6 * (silos.Sum(each => each.Seconds) - before.Silos) / served.Requests,
                    1e6 * (postgres.Seconds - before.Postgres) / served.Requests,
                ];
            });
            Console.WriteLine(
                $"| {load} | {median[0]:N0} | {median[1]:0.00} | {median[2]:0.0} ms | {median[3]:0} µs | {median[4]:0} µs |");
        }
    }
}
