using System.CommandLine;
using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Data;
using PsOrleans.Reports;

namespace PsOrleans.Cli;

internal sealed class RunCommand : Command
{
    private readonly Argument<string> _file = new("FILE") { Description = "The experiment, in YAML or JSON" };

    public RunCommand()
        : base("run", "Run an experiment, or resume it, and write its report")
    {
        Add(_file);
        foreach (var option in RunOptions.All.Append(RunOptions.LiveOption).Concat(SheetOptions.All))
            Add(option);
        SetAction((parsed, _) =>
        {
            var options = new RunOptions(parsed);
            var experiment = ExperimentFile.Read(parsed.GetRequiredValue(_file), SheetOptions.Read(parsed), Terminal.Notice);
            return Run(Name, options.Override(experiment), options);
        });
    }

    public static async Task Run(string command, Experiment experiment, RunOptions options)
    {
        using var folder = OutputFolder.Claim(options.Out(experiment.Name!), ExperimentReport.FixedNames, Terminal.Notice);
        var (result, cost) = (await Runner.Run(command, [experiment], folder, options))[0];
        folder.Publish(
            RunKey.Of(experiment, options.IsLive),
            ExperimentReport.Files(result, cost, options.Threads, PlotChoices(experiment)));

        if (options.Json)
            Terminal.Json(output => ResultJson.Write(output, result, cost));
        else
            Terminal.Summary(result, Path.Join(folder.Path, ExperimentReport.PageName));
    }

    // Where every trial meets the same means, when each policy chose each arm is worth seeing.
    private static bool PlotChoices(Experiment experiment) =>
        experiment.Environments is [TableModel or PiecewiseModel or { Path: not null }];
}
