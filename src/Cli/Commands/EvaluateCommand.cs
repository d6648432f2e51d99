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

    private readonly Option<string?> _out =
        new("--out") { HelpName = "DIR", Description = "The folder for a report [default: no files are written]" };

    public EvaluateCommand(Catalog catalog)
        : base("evaluate", "Estimate what other policies would have earned on a log")
    {
        Add(_file);
        this.AddOptions([PolicyOptions.Option, _out, OutputOptions.Json, RunOptions.Seed, PluginOptions.Option]);
        this.AddOptions(ColumnOptions.For(DataUse.Evaluate));
        SetAction(parsed => Run(parsed.GetRequiredValue(_file), parsed, catalog));
    }

    private void Run(string path, ParseResult parsed, Catalog catalog)
    {
        var policies = PolicyOptions.Read(parsed, catalog);
        using var progress = new StageProgress(ExperimentFile.NameOf(path), "reading");
        var analysis = FileAnalyses.Read(path, parsed, DataUse.Evaluate, progress);
        using var folder = OutputOptions.Folder(parsed, _out) is { } directory
            ? OutputFolder.Claim(directory, EvaluationReport.FixedNames, Terminal.Notice)
            : null;

        progress.Begin("evaluating");
        var log = analysis.File.Log!;
        policies ??= DefaultPolicies.For(log.Contexts is not null, log.Arms.Count);
        var evaluation = PolicyOptions.ReportingErrorsAtOption(() =>
            LogEvaluation.Of(log, policies, analysis.Goal, parsed.GetValue(RunOptions.Seed) ?? 1, progress.Report));
        var report = new EvaluationReport(analysis, evaluation, policies);
        NextStep[] steps = [FileAnalyses.FitStep(path, parsed)];

        progress.Begin("writing the report");
        folder?.Publish(report.Fingerprint, report.Files(steps));
        progress.Dispose();

        if (parsed.GetValue(OutputOptions.Json))
        {
            Terminal.Json(report.WriteJson);
        }
        else
        {
            Terminal.Conclusion(report.Conclusion);
            Terminal.Table(report.Title, report.Table);
            Terminal.Footer(EvaluationReport.Footnote, folder);
            Terminal.NextSteps(steps);
        }

        foreach (var note in evaluation.Notes)
            Terminal.Notice(note);
        foreach (var warning in report.Warnings)
            Console.Error.WriteLine($"warning: {warning}");
    }
}
