using System.CommandLine;
using PsOrleans.Bandits;
using PsOrleans.Data;
using PsOrleans.Reports;

namespace PsOrleans.Cli;

internal sealed class FitCommand : Command
{
    private readonly Argument<string> _file = new("FILE")
    {
        Description = "A log with a row for each play, or a table with a column for each arm",
    };

    public FitCommand()
        : base("fit", "Estimate how fast each arm drifts")
    {
        Add(_file);
        Option[] options = [RunOptions.OutOption, RunOptions.JsonOption, PolicyOptions.Minimize, .. LogOptions.For(DataUse.Fit)];
        foreach (var option in options)
            Add(option);
        SetAction(parsed => Run(parsed.GetRequiredValue(_file), parsed));
    }

    private static void Run(string path, ParseResult parsed)
    {
        var options = new RunOptions(parsed);
        var name = ExperimentFile.NameOf(path);
        var file = LogOptions.ReadFile(path, parsed, DataUse.Fit);
        var arms = ArmSeries.Of(file.Table is { } table ? new RewardHistory(table) : new RewardHistory(file.Log!));
        var rows = file.Table?.Rows ?? file.Log!.Rows;
        using var folder = OutputFolder.Claim(options.Out($"{name}-fit"), FitReport.FixedNames, Terminal.Notice);
        var report = new FitReport(name, DriftFit.Of(arms), rows, file.SecondsPerStep, PolicyOptions.Goal(parsed));
        folder.Publish(report.Fingerprint, report.Files());

        if (options.Json)
        {
            Terminal.Json(report.WriteJson);
            return;
        }

        Terminal.Table(report.Title, report.Table(Terminal.MaxRows));
        Console.WriteLine($"\n{FitReport.Footnote}\nReport: {Path.Join(folder.Path, ExperimentReport.PageName)}");
        Console.WriteLine($"To compare policies on these arms: psorleans run {Path.Join(folder.Path, FitReport.ExperimentName)}");
    }
}
