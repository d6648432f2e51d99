using System.CommandLine;
using PsOrleans.Bandits;
using PsOrleans.Data;
using PsOrleans.Reports;

namespace PsOrleans.Cli;

internal sealed class PaperCommand : Command
{
    private static readonly string[] Names = [.. PaperPart.All.Select(part => part.Name)];

    private readonly Argument<string[]> _parts = new("PART")
    {
        Description = $"Any of {string.Join(", ", Names)} [default: all]",
    };

    public PaperCommand(Catalog catalog)
        : base("paper", "Reproduce the paper's figures and check its claims")
    {
        Add(_parts);
        foreach (var option in RunOptions.All)
            Add(option);
        SetAction((parsed, _) =>
        {
            var chosen = (parsed.GetValue(_parts) ?? []).Select(name => Scalar.Word(name, Names, new Field("PART"))).ToList();
            var parts = PaperPart.All.Where((_, index) => chosen.Count == 0 || chosen.Contains(index)).ToList();
            return Run(parts, catalog, new RunOptions(parsed));
        });
    }

    private static async Task Run(IReadOnlyList<PaperPart> parts, Catalog catalog, RunOptions options)
    {
        var files = parts.SelectMany(part => part.Experiments).Select(name => (Name: name, Text: ReadResource(name))).ToList();
        var experiments = files.ConvertAll(file =>
            options.Override(ExperimentFile.Parse(file.Name, file.Text, catalog) with { Name = file.Name }));
        new Field("--trials").Require(
            experiments[0].Trials > 1,
            "a claim needs an interval, and that needs 2 trials or more. Give more.");

        using var folder = OutputFolder.Claim(options.Out("paper"), PaperReport.FixedNames, Terminal.Notice);
        var runs = await ExperimentRunner.Run("paper", experiments, catalog, folder, options);
        using var progress = new StageProgress("paper", "writing the report");
        var report = new PaperReport(
            parts,
            [.. runs.Select((run, index) => new PaperRun(files[index].Text, experiments[index], run.Result, run.Cost))]);
        folder.Publish(string.Join(' ', experiments.Select(experiment => experiment.Fingerprint)), report.Files(options.Threads));
        progress.Dispose();

        if (options.Json)
        {
            Terminal.Json(report.WriteJson);
            return;
        }

        foreach (var claim in report.Claims)
            Console.WriteLine($"\n{(claim.Holds ? "holds" : "FAILS")}  {claim.Statement}\n       {claim.Measured}");
        Terminal.Table("Against greedy, which the paper leaves out", report.Greedy);
        Console.WriteLine(
            $"\n{report.Verdict} ± gives a 95% interval.\nReport: {Path.Join(folder.Path, ExperimentReport.PageName)}");
    }

    private static string ReadResource(string name)
    {
        using var reader = new StreamReader(typeof(PaperCommand).Assembly.GetManifestResourceStream($"paper/{name}")!);
        return reader.ReadToEnd();
    }
}
