using System.CommandLine;
using PsOrleans.Bandits;

namespace PsOrleans.Cli;

internal sealed class SchemaCommand : Command
{
    public SchemaCommand(Catalog catalog)
        : base("schema", "Print the JSON Schema of experiment files, with which an editor can complete and check them")
    {
        Add(PluginOptions.Option);
        SetAction(_ => Terminal.JsonOf(new ExperimentSchema(catalog).Write()));
    }
}
