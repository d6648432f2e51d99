using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace PsOrleans.Cli;

/// <summary>Prints a command's standard help, and then examples of it.</summary>
internal sealed class HelpWithExamples(HelpAction standardHelp) : SynchronousCommandLineAction
{
    /// <summary>The first example of each command also appears in the help of the whole program.</summary>
    public static IReadOnlyList<string> Examples { get; } =
    [
        "serve --demo",
        "serve --postgres postgres://psorleans@db/psorleans --urls http://127.0.0.1:8081",
        "fit examples/signups.csv",
        "fit examples/latency.csv --minimize",
        "fit examples/clicks.csv --json",
        "replay examples/signups.csv",
        "replay examples/latency.csv --minimize",
        "replay examples/latency.csv --minimize --policy ps --policy \"{ kind: sw-ucb, window: 50 }\"",
        "evaluate examples/clicks.csv --out results/clicks",
        "evaluate examples/clicks.csv --policy pucb --skip-bad-rows",
        "run examples/durability.yaml",
        "run examples/durability.yaml --trials 1e6 --postgres postgres://psorleans@db/psorleans",
        "run rivals.yaml --plugin MyPolicies.dll",
        "paper",
        "paper coins bounds --trials 200",
        "experiments list --postgres postgres://psorleans@db/psorleans",
        "experiments show durability",
        "experiments cancel durability",
        "experiments delete durability",
        "schema > experiment.schema.json",
    ];

    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        standardHelp.Invoke(parseResult);
        string[] path = [.. Usage.PathOf(parseResult.CommandResult.Command).Skip(1)];
        var examples = path is []
            ? Examples.DistinctBy(example => example.Split(' ')[0])
            : Examples.Where(example => example.Split(' ').AsSpan().StartsWith(path));
        parseResult.InvocationConfiguration.Output.WriteLine(
            $"Examples:{string.Concat(examples.Select(example => $"\n  psorleans {example}"))}");
        return 0;
    }
}
