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
        : base("paper", "Reproduce the figures of the paper on predictive sampling, and check its claims")
    {
        Add(_parts);
        this.AddOptions(RunOptions.All);
        SetAction((parsed, _) => Run(Choose(parsed.GetValue(_parts) ?? []), parsed, catalog));
    }

    private static List<PaperPart> Choose(string[] names)
    {
        var chosen = names.Select(name => Scalar.Word(name, Names, new Field("PART"))).ToList();
        return [.. PaperPart.All.Where((_, index) => chosen.Count == 0 || chosen.Contains(index))];
    }

    private static async Task Run(IReadOnlyList<PaperPart> parts, ParseResult parsed, Catalog catalog)
    {
        var files = parts.SelectMany(part => part.Experiments).Select(name => (Name: name, Text: ReadResource(name))).ToList();
        var experiments = files.ConvertAll(file =>
            RunOptions.Override(ExperimentFile.Parse(file.Name, file.Text, catalog) with { Name = file.Name }, parsed));
        new Field("--trials").Require(
            experiments[0].Trials > 1,
            "a claim needs an interval, and that needs 2 trials or more. Give more.");

        using var folder = OutputOptions.Claim(parsed, "paper", PaperReport.FixedNames);
        var runs = await ExperimentRunner.Run(experiments, catalog, folder, parsed);
        using var progress = new StageProgress("paper", "writing the report");
        var report = new PaperReport(
            parts,
            [.. runs.Select((run, index) => new PaperRun(files[index].Text, experiments[index], run.Result, run.Cost))]);
        var fingerprint = string.Join(' ', experiments.Select(experiment => experiment.Fingerprint));
        folder.Publish(fingerprint, report.Files(RunOptions.ThreadCount(parsed)));
        progress.Dispose();

        if (parsed.GetValue(OutputOptions.Json))
        {
            Terminal.Json(report.WriteJson);
            return;
        }

        foreach (var claim in report.Claims)
            Console.WriteLine($"\n{(claim.Holds ? "holds" : "FAILS")}  {claim.Statement}\n       {claim.Measured}");
        Terminal.Table("Against greedy, which the paper leaves out", report.Greedy);
        Terminal.Footer($"{report.Verdict} ± gives a 95% interval.", folder);
    }

    private static string ReadResource(string name)
    {
        using var reader = new StreamReader(typeof(PaperCommand).Assembly.GetManifestResourceStream($"paper/{name}")!);
        return reader.ReadToEnd();
    }
}
