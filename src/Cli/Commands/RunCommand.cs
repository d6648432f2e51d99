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
        foreach (var option in RunOptions.All.Append(RunOptions.LiveOption).Concat(SheetOptions.All))
            Add(option);
        SetAction((parsed, _) => Run(parsed.GetRequiredValue(_file), parsed, catalog));
    }

    private async Task Run(string path, ParseResult parsed, Catalog catalog)
    {
        var options = new RunOptions(parsed);
        Experiment experiment;
        using (new StageProgress(ExperimentFile.NameOf(path), "reading"))
            experiment = options.Override(ExperimentFile.Read(path, catalog, SheetOptions.Read(parsed), Terminal.Notice));

        using var folder = OutputFolder.Claim(options.Out(experiment.Name!), ExperimentReport.FixedNames, Terminal.Notice);
        var (result, cost) = (await ExperimentRunner.Run(Name, [experiment], catalog, folder, options))[0];
        var report = new ExperimentReport(result, cost) { PlotsChoices = HasFixedMeans(experiment) };
        using (new StageProgress(experiment.Name!, "writing the report"))
            folder.Publish(RunKey.Of(experiment, options.IsLive), report.Files(options.Threads));

        if (options.Json)
            Terminal.Json(output => ResultJson.Write(output, result, cost));
        else
            Terminal.Summary(result, Path.Join(folder.Path, ExperimentReport.PageName));
    }

    // Where every trial meets the same means, it is worth plotting when each policy chose each arm.
    private static bool HasFixedMeans(Experiment experiment) =>
        experiment.Environments is [TableModel or PiecewiseModel or { Path: not null }];
}
