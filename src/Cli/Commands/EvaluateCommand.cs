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
        foreach (var option in PolicyOptions.All.Concat([RunOptions.JsonOption, RunOptions.SeedOption]).Concat(LogOptions.All))
            Add(option);
        SetAction(parsed => Run(parsed.GetRequiredValue(_file), parsed, catalog));
    }

    private static void Run(string path, ParseResult parsed, Catalog catalog)
    {
        var policies = PolicyOptions.Read(parsed, catalog) ?? PolicyOptions.Defaults;
        var goal = PolicyOptions.Goal(parsed);
        using var sheet = new Sheet(path, SheetOptions.Read(parsed), Terminal.Notice);
        var file = LogOptions.Read(sheet, parsed, withProbabilities: true);
        var evaluations = PolicyOptions.ReportingErrorsAtOption(() =>
            Evaluation.Of(file.Log, policies, goal, parsed.GetValue(RunOptions.SeedOption) ?? 1));
        var report = new EvaluationReport(file.Log, file.Skipped, evaluations);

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
