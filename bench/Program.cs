using PsOrleans.Bench;

if (args is [Policies.OneCell, var model, var kind, var baseline])
{
    Console.Write(Policies.Speed(model, kind, baseline));
    return 0;
}

if (args is ["auto-search", var rounds, .. var tables])
{
    ConstantSearch.Run(int.Parse(rounds, provider: null), tables);
    return 0;
}

if (args is ["contextual-tasks", var folder])
{
    Personalising.Run(folder);
    return 0;
}

if (args is ["contextual-vw", var tasks, .. var command] && command.Length > 0)
{
    VowpalWabbitSpeed.Run(tasks, command);
    return 0;
}

// Some benchmarks then run only the rows that hold this text.
var only = Environment.GetEnvironmentVariable("ONLY") ?? "";
var benchmarks = new Dictionary<string, Action<Workbench>>
{
    ["speed"] = Speed.Run,
    ["policies"] = Policies.Run,
    ["clicks"] = _ => Clicks.Run(new PsOrleans.Bandits.PredictiveSampling(), trials: 100),
    ["clicks-pucb"] = _ => Clicks.Run(new PsOrleans.Bandits.PredictiveUcb(), trials: 20),
    ["contextual"] = _ => Personalising.Run(folder: null),
    ["contextual-ids"] = _ => Personalising.UniqueValues(),
    ["contextual-speed"] = _ => ContextualSpeed.Run(),
    ["scale"] = Scale.Run,
    ["files"] = LargeFiles.Run,
    ["formats"] = LargeFiles.Formats,
    ["conclusions"] = Conclusions.Run,
    ["serving"] = Serving.Rates,
    ["lists"] = Serving.Lists,
    ["fairness"] = scratch => Fairness.Run(scratch, usesPostgres: false, only),
    ["fairness-postgres"] = scratch => Fairness.Run(scratch, usesPostgres: true, only),
    ["quiet"] = scratch => QuietAgents.Run(scratch, agents: 100_000).GetAwaiter().GetResult(),
    ["cold"] = ColdAgents.Run,
    ["slow-traffic"] = _ => SlowTraffic.Run().GetAwaiter().GetResult(),
    ["backlog"] = Serving.Backlog,
    ["subjects"] = Serving.Subjects,
    ["context-rates"] = ServedContext.Rates,
    ["context-rewards"] = _ => ServedContext.Rewards(only),
    ["context-memory"] = _ => ServedContext.Memory(decisions: 400_000),
    ["pooling"] = Pooling.Run,
    ["lifts"] = Lifts.Run,
    ["silos"] = Cluster.Experiments,
    ["coordinator"] = _ => Coordinator.Run().GetAwaiter().GetResult(),
    ["costs"] = Cluster.Costs,
    ["failover"] = _ => Failover.Run().GetAwaiter().GetResult(),
};
if (args is ["auto-speed", var otherProgram])
{
    benchmarks["auto-speed"] = scratch => AutoSpeed.Run(scratch, otherProgram);
    args = ["auto-speed"];
}

if (args is [("speedups" or "paper-speedup") and var comparison, var otherBuild])
{
    benchmarks["speedups"] = _ => Speedups.Simulator(otherBuild);
    benchmarks["paper-speedup"] = scratch => Speedups.Paper(scratch, otherBuild);
    args = [comparison];
}

if (args.Except(benchmarks.Keys).Any())
{
    Console.Error.WriteLine($"Name any of the benchmarks {string.Join(", ", benchmarks.Keys)}, or none for all.");
    Console.Error.WriteLine("Or give auto-speed OTHER/psorleans.dll, or auto-search ROUNDS [TABLE.csv ...].");
    Console.Error.WriteLine("Or give contextual-tasks FOLDER, or contextual-vw FOLDER COMMAND [ARGUMENT ...].");
    Console.Error.WriteLine("Or give speedups or paper-speedup, and OTHER/psorleans.dll.");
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
