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
        foreach (var option in (Option[])[RunOptions.OutOption, RunOptions.JsonOption, PolicyOptions.Minimize, .. LogOptions.All])
            Add(option);
        SetAction(parsed => Run(parsed.GetRequiredValue(_file), parsed));
    }

    private static void Run(string path, ParseResult parsed)
    {
        var options = new RunOptions(parsed);
        var name = ExperimentFile.NameOf(path);
        var (arms, rows, secondsPerRow) = Read(path, parsed);
        using var folder = OutputFolder.Claim(options.Out($"{name}-fit"), FitReport.FixedNames, Terminal.Notice);
        var report = new FitReport(name, DriftFit.Of(arms), rows, secondsPerRow, PolicyOptions.Goal(parsed));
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

    private static (ArmSeries[] Arms, int Rows, double? SecondsPerRow) Read(string path, ParseResult parsed)
    {
        var dialect = SheetOptions.Read(parsed);
        using var sheet = new Sheet(path, dialect, Terminal.Notice);
        if (LogOptions.Names(parsed) != new ColumnNames() || LogColumns.FindArmLabels(sheet) is not null)
        {
            var file = LogOptions.Read(sheet, parsed, withProbabilities: false);
            return (ArmSeries.Of(file.Log), file.Log.Rows, file.Time?.SecondsPerRow());
        }

        var (table, time) = TableFile.Read(sheet, dialect, Terminal.Notice);
        return (ArmSeries.Of(table), table.Rows, time?.SecondsPerRow());
    }
}
