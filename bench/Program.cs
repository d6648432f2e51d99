using PsOrleans.Bench;

if (args is [Policies.OneCell, var model, var kind, var baseline])
{
    Console.Write(Policies.Speed(model, kind, baseline));
    return 0;
}

var benchmarks = new Dictionary<string, Action<Workbench>>
{
    ["speed"] = Speed.Run,
    ["policies"] = Policies.Run,
    ["scale"] = Scale.Run,
    ["files"] = Files.Run,
    ["serving"] = Serving.Rates,
    ["backlog"] = Serving.Backlog,
    ["pooling"] = Pooling.Run,
    ["lifts"] = Lifts.Run,
    ["silos"] = Cluster.Experiments,
    ["coordinator"] = _ => Coordinator.Run().GetAwaiter().GetResult(),
    ["costs"] = Cluster.Costs,
    ["failover"] = _ => Failover.Run().GetAwaiter().GetResult(),
};
if (args.Except(benchmarks.Keys).Any())
{
    Console.Error.WriteLine($"Name any of the benchmarks {string.Join(", ", benchmarks.Keys)}, or none for all.");
    return 2;
}

// The caller's own cluster must never take part.
foreach (var name in
    Environment.GetEnvironmentVariables().Keys.Cast<string>().Where(name => name.Split('_')[0] is "PSORLEANS" or "OTEL"))
{
    Environment.SetEnvironmentVariable(name, null);
}

using var bench = new Workbench();
foreach (var name in args is [] ? [.. benchmarks.Keys] : args)
{
    Console.WriteLine($"\n{name}\n");
    benchmarks[name](bench);
}

return 0;
