using System.CommandLine;
using PsOrleans.Bandits;
using PsOrleans.Data;
using PsOrleans.Reports;

namespace PsOrleans.Cli;

internal sealed class FitCommand : Command
{
    private readonly Argument<string> _file = new("FILE")
    {
        Description = "Totals, a log with a row for each play, or a table with a column for each arm",
    };

    public FitCommand()
        : base("fit", "Say which arm of a file is best and how fast each drifts, and prepare an agent")
    {
        Add(_file);
        this.AddOptions([.. OutputOptions.All, .. ColumnOptions.For(DataUse.Fit)]);
        SetAction(parsed => Run(parsed.GetRequiredValue(_file), parsed));
    }

    private static void Run(string path, ParseResult parsed)
    {
        using var progress = new StageProgress(ExperimentFile.NameOf(path), "reading");
        var analysis = FileAnalyses.Read(path, parsed, DataUse.Fit, progress);
        using var folder = OutputOptions.Claim(parsed, $"{analysis.Name}-fit", FitReport.FixedNames);

        progress.Begin("fitting");
        var fits = DriftFit.Of(analysis.Comparison.Totals, progress.Report);
        progress.Begin("writing the report");
        var report = new FitReport(analysis, fits, DateTimeOffset.UtcNow);
        var steps = NextSteps(analysis.Name, folder.Path);
        folder.Publish(report.Fingerprint, report.Files(steps));
        progress.Dispose();

        if (parsed.GetValue(OutputOptions.Json))
        {
            Terminal.Json(report.WriteJson);
            return;
        }

        Terminal.Conclusion(report.Conclusion);
        Terminal.Table(report.Title, report.Table(Terminal.MaxRows));
        Terminal.Footer(report.Footnote, folder);
        Terminal.NextSteps(steps);
    }

    private static NextStep[] NextSteps(string name, string folder)
    {
        var agent = $"http://localhost:8080/v1/agents/{Uri.EscapeDataString(OutputOptions.SafeName(name))}";
        var experiment = ShellWord.Quote(Path.Join(folder, FitReport.ExperimentName));
        string Body(string file) => ShellWord.Quote($"@{Path.Join(folder, file)}");
        return
        [
            new(
                "To start an agent from this file, with psorleans serve running",
                $"curl -s -X PUT {agent} -d {Body(FitReport.AgentName)}",
                $"curl -s {agent}/observations -d {Body(FitReport.ObservationsName)}"),
            new("To compare policies on these arms", $"psorleans run {experiment}"),
        ];
    }
}
