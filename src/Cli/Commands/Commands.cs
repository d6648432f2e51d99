using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using PsOrleans.Bandits;

namespace PsOrleans.Cli;

/// <summary>All the commands, and the examples that end their help.</summary>
internal static class Commands
{
    private static readonly string[] TakePlugins = ["run", "replay", "evaluate", "serve", "schema"];

    public static IReadOnlyList<string> Examples { get; } =
    [
        "paper",
        "paper coins bounds --trials 200",
        "run examples/durability.yaml",
        "run examples/durability.yaml --trials 1e6 --postgres postgres://psorleans@db/psorleans",
        "run rivals.yaml --plugin MyPolicies.dll",
        "replay examples/signups.csv",
        "replay examples/latency.csv --minimize",
        "replay examples/latency.csv --minimize --policy ps --policy \"{ kind: sw-ucb, window: 50 }\"",
        "fit examples/signups.csv",
        "fit examples/latency.csv --minimize",
        "fit examples/clicks.csv --json",
        "evaluate examples/clicks.csv --out results/clicks",
        "evaluate examples/clicks.csv --policy pucb --skip-bad-rows",
        "serve --demo",
        "serve --postgres postgres://psorleans@db/psorleans --urls http://127.0.0.1:8081",
        "experiments list --postgres postgres://psorleans@db/psorleans",
        "experiments show durability",
        "experiments cancel durability",
        "experiments delete durability",
        "schema > experiment.schema.json",
    ];

    public static RootCommand Root(Catalog catalog)
    {
        var schema = new Command("schema", "Print the JSON Schema of experiment files, for an editor to complete them");
        schema.SetAction(_ => Terminal.JsonOf(new ExperimentSchema(catalog).Write()));
        RootCommand root = new("Chooses well among options whose rewards drift.")
        {
            new RunCommand(catalog),
            new PaperCommand(catalog),
            new ReplayCommand(catalog),
            new FitCommand(),
            new EvaluateCommand(catalog),
            new ServeCommand(catalog),
            new ExperimentsCommand(),
            schema,
        };
        foreach (var command in root.Subcommands.Where(each => TakePlugins.Contains(each.Name)))
            command.Add(PluginOptions.Option);
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
        return root;
    }

    private sealed class HelpWithExamples(HelpAction standardHelp) : SynchronousCommandLineAction
    {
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
}
