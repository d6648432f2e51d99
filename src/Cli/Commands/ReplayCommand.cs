using System.CommandLine;
using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Data;
using PsOrleans.Reports;

namespace PsOrleans.Cli;

internal sealed class ReplayCommand : Command
{
    // Trials differ only in their random draws, so a large table needs few.
    private const double CellsInAllTrials = 1.5e6;
    private const int MinTrials = 5;
    private const int MaxTrials = 200;

    // The points on each curve.
    private const int StepsPerPoint = 5;
    private const int MinPoints = 20;
    private const int MaxPoints = 100;

    private const int MaxArmsInNotice = 10;

    private readonly Argument<string> _file = new("TABLE")
    {
        Description = "Past rewards: totals, or a table with a row for each step and a column for each arm",
    };

    public ReplayCommand(Catalog catalog)
        : base("replay", "Compare policies on a table of past rewards, or on totals")
    {
        Add(_file);
        foreach (var option in PolicyOptions.All.Concat(RunOptions.All).Concat(LogOptions.For(DataUse.Replay)))
            Add(option);
        SetAction((parsed, _) => Run(parsed.GetRequiredValue(_file), parsed, catalog));
    }

    private static FileAnalysis Read(string path, ParseResult parsed)
    {
        using var progress = new StageProgress(ExperimentFile.NameOf(path), "reading");
        return FileAnalyses.Read(path, parsed, DataUse.Replay, progress);
    }

    private static Experiment CreateExperiment(TableModel model, IReadOnlyList<Policy>? policies)
    {
        var best = FixedArm.BestOf(model.Table, model.Goal) with { Name = "best-fixed" };
        var arms = string.Join(", ", model.Table.Arms.Take(MaxArmsInNotice).Select(Spelling.Shorten));
        if (model.ArmCount > MaxArmsInNotice)
            arms += ", …";
        Terminal.Notice($"the arms are {arms}. The best fixed one is {best.Arm}.");

        policies ??= [.. DefaultPolicies.For(model.HasContexts, model.ArmCount), best];
        var steps = model.Length!.Value;
        var learnsOneByOne = model.Plays is not null && policies.Any(policy => policy is Baseline);
        var cells = learnsOneByOne ? Math.Max(steps, model.TrialCost) : model.TrialCost;
        var experiment = new Experiment
        {
            Name = model.Name,
            Trials = (long)Math.Clamp(CellsInAllTrials / cells, MinTrials, MaxTrials),
            Points = (int)Math.Clamp(steps / StepsPerPoint, Math.Min(steps, MinPoints), MaxPoints),
            Environments = [model],
            Policies = policies,
        };
        return PolicyOptions.ReportingErrorsAtOption(() => new Plan(experiment)).Experiment;
    }

    private async Task Run(string path, ParseResult parsed, Catalog catalog)
    {
        var options = new RunOptions(parsed);
        var policies = PolicyOptions.Read(parsed, catalog);
        var analysis = Read(path, parsed);
        var table = analysis.File.Table ?? TableTotals.Of(analysis.Comparison.Totals);
        var model = new TableModel { Name = analysis.Name, Table = table, Goal = analysis.Goal };
        var experiment = options.Override(CreateExperiment(model, policies));

        using var folder = OutputFolder.Claim(options.Out(analysis.Name), ExperimentReport.FixedNames, Terminal.Notice);
        var (result, cost) = (await ExperimentRunner.Run(Name, [experiment], catalog, folder, options))[0];

        using var progress = new StageProgress(analysis.Name, "writing the report");
        var report = new ReplayReport(analysis, experiment, result, cost);
        NextStep[] steps = [FileAnalyses.FitStep(path, parsed)];
        folder.Publish(RunKey.Of(experiment, options.IsLive), report.Files(steps, options.Threads));
        progress.Dispose();

        if (options.Json)
        {
            Terminal.Json(report.WriteJson);
            return;
        }

        Terminal.Conclusion(report.Conclusion);
        Terminal.Summary(result, Path.Join(folder.Path, ExperimentReport.PageName));
        Terminal.NextSteps(steps);
    }
}
