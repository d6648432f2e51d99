using System.CommandLine;
using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Data;
using PsOrleans.Reports;

namespace PsOrleans.Cli;

internal sealed class ReplayCommand : Command
{
    // Trials differ only in their random draws, so a large table needs few.
    private const double CostOfAllTrials = 1.5e6;
    private const int MinTrials = 5;
    private const int MaxTrials = 200;

    // The points on each curve.
    private const int StepsPerPoint = 5;
    private const int MinPoints = 20;
    private const int MaxPoints = 100;

    private readonly Argument<string> _file = new("TABLE")
    {
        Description = "Past rewards: totals, or a table with a row for each step and a column for each arm",
    };

    public ReplayCommand(Catalog catalog)
        : base("replay", "Say which policy would have earned most on a table of past rewards, or on totals")
    {
        Add(_file);
        this.AddOptions([PolicyOptions.Option, .. RunOptions.All, PluginOptions.Option, .. ColumnOptions.For(DataUse.Replay)]);
        SetAction((parsed, _) => Run(parsed.GetRequiredValue(_file), parsed, catalog));
    }

    private static FileAnalysis Read(string path, ParseResult parsed)
    {
        using var progress = new StageProgress(ExperimentFile.NameOf(path), "reading");
        return FileAnalyses.Read(path, parsed, DataUse.Replay, progress);
    }

    private static FixedArm BestFixed(TableModel model)
    {
        var best = FixedArm.BestOf(model.Table, model.Goal) with { Name = "best-fixed" };
        Terminal.Notice($"the policy {best.Name} plays '{Spelling.Shorten(best.Arm)}'.");
        return best;
    }

    private static Experiment CreateExperiment(TableModel model, IReadOnlyList<Policy>? policies)
    {
        policies ??= [.. DefaultPolicies.For(model.HasContexts, model.ArmCount), BestFixed(model)];
        var steps = model.Length!.Value;
        var learnsOneByOne = model.Plays is not null && policies.Any(policy => policy is Baseline);
        var trialCost = learnsOneByOne ? Math.Max(steps, model.TrialCost) : model.TrialCost;
        var experiment = new Experiment
        {
            Name = model.Name,
            Trials = (long)Math.Clamp(CostOfAllTrials / trialCost, MinTrials, MaxTrials),
            Points = (int)Math.Clamp(steps / StepsPerPoint, Math.Min(steps, MinPoints), MaxPoints),
            Environments = [model],
            Policies = policies,
        };
        return PolicyOptions.ReportingErrorsAtOption(() => new Plan(experiment)).Experiment;
    }

    private static async Task Run(string path, ParseResult parsed, Catalog catalog)
    {
        var policies = PolicyOptions.Read(parsed, catalog);
        var analysis = Read(path, parsed);
        var table = analysis.File.Table ?? TableTotals.Of(analysis.Comparison.Totals);
        var model = new TableModel { Name = analysis.Name, Table = table, Goal = analysis.Goal };
        var experiment = RunOptions.Override(CreateExperiment(model, policies), parsed);

        using var folder = OutputOptions.Claim(parsed, analysis.Name, ExperimentReport.FixedNames);
        var (result, cost) = (await ExperimentRunner.Run([experiment], catalog, folder, parsed))[0];

        using var progress = new StageProgress(analysis.Name, "writing the report");
        var report = new ReplayReport(analysis, experiment, result, cost);
        NextStep[] steps = [FileAnalyses.FitStep(path, parsed)];
        folder.Publish(RunKey.Of(experiment, isLive: false), report.Files(steps, RunOptions.ThreadCount(parsed)));
        progress.Dispose();

        if (parsed.GetValue(OutputOptions.Json))
        {
            Terminal.Json(report.WriteJson);
            return;
        }

        Terminal.Conclusion(report.Conclusion);
        Terminal.Summary(result, folder);
        Terminal.NextSteps(steps);
    }
}
