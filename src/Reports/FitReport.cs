using System.Security.Cryptography;
using System.Text;
using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>All that <c>fit</c> prints and leaves behind.</summary>
internal sealed class FitReport(string name, IReadOnlyList<DriftFit> fits, int rows, double? secondsPerRow, Goal goal)
{
    public const string ExperimentName = "experiment.yaml";
    public const string Footnote = "A step is a row. Brackets hold 95% intervals.";

    private const int MaxPlots = 12;
    private const int MaxOnPage = 2000;
    private const int Stretches = 300;

    private readonly Ar1Model _description = new() { Goal = goal, Arms = [.. fits.Select(fit => fit.Arm)] };

    public static IReadOnlyList<string> FixedNames { get; } =
    [ResultJson.FileName, "description.json", ExperimentName, ExperimentReport.PageName];

    public string Title => $"{name}: {Numbers.Count(rows, "row")}"
        + (secondsPerRow is { } pace ? $", on average {Numbers.Duration(pace)} apart" : "");

    public string Fingerprint => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"fit {Title} {Experiment}")));

    private string Experiment =>
        $"""
        name: {Quoted($"{name}-fitted")}
        horizon: {Math.Clamp(rows, 100, 10_000)}
        trials: 200
        environments:
          - model: ar1
            goal: {Key.Word($"{goal}")}
            arms:
        {string.Join('\n', _description.Arms.Select(Line))}
        policies: [pucb, ps, ts, greedy, random]

        """;

    public TextTable Table(int most)
    {
        static string Range(Interval life, Func<double, string> show) =>
            $"{show(life.Estimate)} [{show(life.Low)}, {(double.IsFinite(life.High) ? show(life.High) : "∞")}]";
        string[] Row(DriftFit fit) =>
            [
                fit.Sightings.Name,
                $"{fit.Sightings.Count:N0}",
                fit.HalfLife is { } steps ? Range(steps, Numbers.Rough) : WhyNoHalfLife(fit),
                .. secondsPerRow is { } pace
                    ? [fit.HalfLife is { } life ? Range(life.Times(pace), Numbers.Duration) : ""]
                    : Array.Empty<string>(),
            ];
        string[] header =
            ["Arm", "Rewards", "Half-life in steps", .. secondsPerRow is null ? Array.Empty<string>() : ["In time"]];
        string[][] more = fits.Count > most ? [[$"{fits.Count - most:N0} more", .. header.Skip(1).Select(_ => "")]] : [];
        return new TextTable(header, [.. fits.Take(most).Select(Row), .. more]);
    }

    public void WriteJson(Stream output) => ResultJson.Write(output, new
    {
        ResultJson.Format,
        ResultJson.Version,
        Description = DescriptionWriter.Write(_description),
        Arms = fits.Select(fit => new
        {
            fit.Sightings.Name,
            Observations = fit.Sightings.Count,
            fit.Verdict,
            fit.HalfLife,
            HalfLifeSeconds = secondsPerRow is { } pace ? fit.HalfLife?.Times(pace) : null,
        }),
    });

    public IEnumerable<OutputFile> Files()
    {
        var plotted = fits.Index()
            .Where(fit => fit.Item.Sightings.Count > 0)
            .OrderByDescending(fit => fit.Item.Sightings.Count)
            .Take(MaxPlots);
        var pictures = Painter.Paint(
            [plotted.OrderBy(fit => fit.Index).Select(fit => Plot(fit.Index, fit.Item))],
            Environment.ProcessorCount)[0];
        var page = new Page($"Drift in {name}");
        page.Paragraph(
            $"{Title}. {Footnote} A half-life is the time in which half of a deviation from an arm's long-run mean fades.");
        page.Table(Table(MaxOnPage));
        page.Pictures(pictures);
        page.Code($"{ExperimentName}, ready for psorleans run", Experiment, open: fits.Count <= MaxPlots);
        return
        [
            new(ResultJson.FileName, WriteJson),
            new("description.json", output => ResultJson.Write(output, DescriptionWriter.Write(_description))),
            new(ExperimentName, output => output.Write(Encoding.UTF8.GetBytes(Experiment))),
            new(ExperimentReport.PageName, page.Write),
            .. pictures.SelectMany(OutputFile.Of),
        ];
    }

    // A name in JSON's quotes is also YAML, whatever it holds.
    private static string Quoted(string text) => $"\"{text.Replace("\\", "\\\\").Replace("\"", "\\\"")}\"";

    private static string Line(Ar1Arm arm) =>
        $"      - {{ name: {Quoted(arm.Name!)}, mean: {arm.Mean}, gamma: {arm.Gamma}, sd: {arm.Sd}, noise: {arm.Noise} }}";

    private static string WhyNoHalfLife(DriftFit fit) => fit.Verdict == Verdict.TooFew ? "too few to tell" : "no drift seen";

    // The rewards, and what the fitted model believes after each of them, both averaged over stretches of rows.
    private Chart Plot(int place, DriftFit fit)
    {
        var (belief, (_, steps, rewards)) = (new Ar1Model { Arms = [fit.Arm] }.CreateBelief(), fit.Sightings);
        var sums = new (double Count, double Step, double Reward, double Mean)[Stretches];
        for (var i = 0; i < steps.Length; i++)
        {
            belief.Advance(fit.Sightings.GapBefore(i));
            belief.Observe(0, rewards[i]);
            ref var sum = ref sums[(long)steps[i] * Stretches / rows];
            sum = (sum.Count + 1, sum.Step + steps[i] + 1, sum.Reward + rewards[i], sum.Mean + belief.Mean(0));
        }

        var filled = sums.Where(sum => sum.Count > 0).ToList();
        var verdict = fit.HalfLife is { } life ? $"half-life {Numbers.Rough(life.Estimate)} steps" : WhyNoHalfLife(fit);
        return new Chart(
            ExperimentCharts.Slug(place, fit.Sightings.Name),
            $"{fit.Sightings.Name}: {verdict}",
            "Steps",
            rows > Stretches
                ? $"Reward, averaged over {Numbers.Count(Math.Ceiling((double)rows / Stretches), "step")}"
                : "Reward",
            [
                new Trace(
                    "seen",
                    new Pen("#AAAAAA"),
                    [.. filled.Select(sum => (sum.Step / sum.Count, sum.Reward / sum.Count, 0.0))],
                    Marks.Dots),
                new Trace(
                    "believed",
                    Palette.OfArm(2),
                    [.. filled.Select(sum => (sum.Step / sum.Count, sum.Mean / sum.Count, 0.0))]),
                new Trace("long-run mean", new Pen("#000000", Dashes: 1), [(1, fit.Arm.Mean, 0), (rows, fit.Arm.Mean, 0)]),
            ]);
    }
}
