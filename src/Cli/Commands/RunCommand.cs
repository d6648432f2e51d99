using System.CommandLine;
using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Data;
using PsOrleans.Reports;

namespace PsOrleans.Cli;

internal sealed class RunCommand : Command
{
    private readonly Argument<string> _file = new("FILE") { Description = "The experiment, in YAML or JSON" };

    public RunCommand(Catalog catalog)
        : base("run", "Run an experiment, or resume it, and write its report")
    {
        Add(_file);
        this.AddOptions([.. RunOptions.All, RunOptions.Live, PluginOptions.Option, .. FormatOptions.All]);
        SetAction((parsed, _) => Run(parsed.GetRequiredValue(_file), parsed, catalog));
    }

    private static async Task Run(string path, ParseResult parsed, Catalog catalog)
    {
        var experiment = RunOptions.Override(Read(path, parsed, catalog), parsed);
        using var folder = OutputOptions.Claim(parsed, experiment.Name!, ExperimentReport.FixedNames);
        var (result, cost) = (await ExperimentRunner.Run([experiment], catalog, folder, parsed))[0];
        var report = new ExperimentReport(result, cost) { PlotsChoices = HasFixedMeans(experiment) };
        var key = RunKey.Of(experiment, parsed.GetValue(RunOptions.Live));
        using (new StageProgress(experiment.Name!, "writing the report"))
            folder.Publish(key, report.Files(RunOptions.ThreadCount(parsed)));

        if (parsed.GetValue(OutputOptions.Json))
            Terminal.Json(output => ResultJson.Write(output, result, cost));
        else
            Terminal.Summary(result, folder);
    }

    private static Experiment Read(string path, ParseResult parsed, Catalog catalog)
    {
        using var progress = new StageProgress(ExperimentFile.NameOf(path), "reading");
        return Files.ReadExperiment(path, catalog, FormatOptions.Read(parsed));
    }

    // Where every trial meets the same means, it is worth plotting when each policy chose each arm.
    private static bool HasFixedMeans(Experiment experiment) =>
        experiment.Environments is [TableModel or PiecewiseModel or { Path: not null }];
}
