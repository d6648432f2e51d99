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

    public EvaluateCommand(Catalog catalog)
        : base("evaluate", "Estimate what other policies would have earned on a log")
    {
        Add(_file);
        Option[] options = [.. PolicyOptions.All, RunOptions.JsonOption, RunOptions.SeedOption];
        foreach (var option in options.Concat(LogOptions.For(DataUse.Evaluate)))
            Add(option);
        SetAction(parsed => Run(parsed.GetRequiredValue(_file), parsed, catalog));
    }

    private static void Run(string path, ParseResult parsed, Catalog catalog)
    {
        var policies = PolicyOptions.Read(parsed, catalog);
        var goal = PolicyOptions.Goal(parsed);
        var file = LogOptions.ReadFile(path, parsed, DataUse.Evaluate);
        var log = file.Log!;
        policies ??= Personalising.WithPlainPolicies(PolicyOptions.Defaults, log.Contexts is not null, log.Arms.Count);
        var evaluations = PolicyOptions.ReportingErrorsAtOption(() =>
            Evaluation.Of(log, policies, goal, parsed.GetValue(RunOptions.SeedOption) ?? 1));
        var report = new EvaluationReport(log, file.Skipped, evaluations);

        if (parsed.GetValue(RunOptions.JsonOption))
        {
            Terminal.Json(report.WriteJson);
        }
        else
        {
            Terminal.Table(
                $"{ExperimentFile.NameOf(path)}: {report.Size}{(goal == Goal.Minimize ? " (lower is better)" : "")}",
                report.Table);
            Console.WriteLine($"\n{EvaluationReport.Footnote}");
        }

        foreach (var evaluation in evaluations.Where(each => each.Warning is not null))
            Console.Error.WriteLine($"warning: {evaluation.Policy}: {evaluation.Warning}");
    }
}
