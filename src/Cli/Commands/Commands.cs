using System.CommandLine;
using System.CommandLine.Help;
using PsOrleans.Bandits;

namespace PsOrleans.Cli;

/// <summary>The list of all commands.</summary>
internal static class Commands
{
    public static RootCommand Root(Catalog catalog)
    {
        RootCommand root = new("Chooses well among options whose rewards drift.")
        {
            new ServeCommand(catalog),
            new FitCommand(),
            new ReplayCommand(catalog),
            new EvaluateCommand(catalog),
            new RunCommand(catalog),
            new PaperCommand(catalog),
            new ExperimentsCommand(),
            new SchemaCommand(catalog),
        };
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
        return root;
    }

    public static void AddOptions(this Command command, IEnumerable<Option> options)
    {
        foreach (var option in options)
            command.Add(option);
    }
}
