using System.CommandLine;
using PsOrleans.Bandits;
using PsOrleans.Data;
using PsOrleans.Reports;

namespace PsOrleans.Cli;

internal sealed class EvaluateCommand : Command
{
    private readonly Argument<string> _file = new("LOG")
    {
        Description = "A row for each play, with its arm, reward and probability",
    };

    private readonly Option<string?> _out = new("--out") { HelpName = "DIR", Description = "Write a report there" };

    public EvaluateCommand(Catalog catalog)
        : base("evaluate", "Estimate what other policies would have earned on a log")
    {
        Add(_file);
        Option[] options = [.. PolicyOptions.All, _out, RunOptions.JsonOption, RunOptions.SeedOption];
        foreach (var option in options.Concat(LogOptions.For(DataUse.Evaluate)))
            Add(option);
        SetAction(parsed => Run(parsed.GetRequiredValue(_file), parsed, catalog));
    }

    private void Run(string path, ParseResult parsed, Catalog catalog)
    {
        var policies = PolicyOptions.Read(parsed, catalog);
        using var progress = new StageProgress(ExperimentFile.NameOf(path), "reading");
        var analysis = FileAnalyses.Read(path, parsed, DataUse.Evaluate, progress);
        using var folder = Usage.Folder(parsed.GetValue(_out), _out.Name) is { } directory
            ? OutputFolder.Claim(directory, EvaluationReport.FixedNames, Terminal.Notice)
            : null;

        progress.Begin("evaluating");
        var log = analysis.File.Log!;
        policies ??= DefaultPolicies.For(log.Contexts is not null, log.Arms.Count);
        var evaluation = PolicyOptions.ReportingErrorsAtOption(() =>
            LogEvaluation.Of(log, policies, analysis.Goal, parsed.GetValue(RunOptions.SeedOption) ?? 1, progress.Report));
        var report = new EvaluationReport(analysis, evaluation, policies);
        NextStep[] steps = [FileAnalyses.FitStep(path, parsed)];

        progress.Begin("writing the report");
        folder?.Publish(report.Fingerprint, report.Files(steps));
        progress.Dispose();

        if (parsed.GetValue(RunOptions.JsonOption))
        {
            Terminal.Json(report.WriteJson);
        }
        else
        {
            Terminal.Conclusion(report.Conclusion);
            Terminal.Table(report.Title, report.Table);
            Console.WriteLine($"\n{EvaluationReport.Footnote}");
            if (folder is not null)
                Console.WriteLine($"Report: {Path.Join(folder.Path, ExperimentReport.PageName)}");
            Terminal.NextSteps(steps);
        }

        foreach (var note in evaluation.Notes)
            Terminal.Notice(note);
        foreach (var warning in report.Warnings)
            Console.Error.WriteLine($"warning: {warning}");
    }
}
