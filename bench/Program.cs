using PsOrleans.Bench;

var benchmarks = new Dictionary<string, Action<Workbench>>
{
    ["speed"] = Speed.Run,
    ["policies"] = Policies.Run,
    ["scale"] = Scale.Run,
    ["files"] = Files.Run,
    ["serving"] = Serving.Rates,
    ["backlog"] = Serving.Backlog,
    ["pooling"] = Pooling.Run,
};
if (args.Except(benchmarks.Keys).Any())
{
    Console.Error.WriteLine($"Name any of the benchmarks {string.Join(", ", benchmarks.Keys)}, or none for all.");
    return 2;
}

using var bench = new Workbench();
foreach (var name in args is [] ? [.. benchmarks.Keys] : args)
{
    Console.WriteLine($"\n{name}\n");
    benchmarks[name](bench);
}

return 0;
