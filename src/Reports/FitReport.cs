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
    private const int PointsPerPlot = 300;

    // The horizon of the experiment that is written is the file's rows, within these limits.
    private const int MinHorizon = 100;
    private const int MaxHorizon = 10_000;

    private readonly Ar1Model _description = new() { Goal = goal, Arms = [.. fits.Select(fit => fit.Arm)] };

    public static IReadOnlyList<string> FixedNames { get; } =
    [ResultJson.FileName, "description.json", ExperimentName, ExperimentReport.PageName];

    public string Title => $"{name}: {Numbers.Count(rows, "row")}"
        + (secondsPerRow is { } seconds ? $", on average {Numbers.Duration(seconds)} apart" : "");

    public string Fingerprint => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"fit {Title} {Experiment}")));

    private string Experiment =>
        $"""
        name: {Quoted($"{name}-fitted")}
        horizon: {Math.Clamp(rows, MinHorizon, MaxHorizon)}
        trials: 200
        environments:
          - model: ar1
            goal: {Key.Word($"{goal}")}
            arms:
        {string.Join('\n', _description.Arms.Select(Line))}
        policies: [pucb, ps, ts, greedy, random]

        """;

    public TextTable Table(int maxRows)
    {
        List<string> header = ["Arm", "Rewards", "Half-life in steps"];
        if (secondsPerRow is not null)
            header.Add("In time");
        var lines = fits.Take(maxRows).Select(Row).ToList();
        if (fits.Count > maxRows)
            lines.Add([$"{fits.Count - maxRows:N0} more", .. header.Skip(1).Select(_ => "")]);
        return new TextTable(header, lines);
    }

    public void WriteJson(Stream output) => ResultJson.Write(output, new
    {
        ResultJson.Format,
        ResultJson.Version,
        Description = DescriptionWriter.Write(_description),
        Arms = fits.Select(fit => new
        {
            fit.ArmSeries.Name,
            Observations = fit.ArmSeries.Count,
            fit.Verdict,
            fit.HalfLife,
            HalfLifeSeconds = secondsPerRow is { } seconds ? fit.HalfLife?.Times(seconds) : null,
        }),
    });

    public IEnumerable<OutputFile> Files()
    {
        var plotted = fits.Index()
            .Where(fit => fit.Item.ArmSeries.Count > 0)
            .OrderByDescending(fit => fit.Item.ArmSeries.Count)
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

    // A JSON string is also valid YAML, whatever it holds.
    private static string Quoted(string text) => $"\"{text.Replace("\\", "\\\\").Replace("\"", "\\\"")}\"";

    private static string Line(Ar1Arm arm) =>
        $"      - {{ name: {Quoted(arm.Name!)}, mean: {arm.Mean}, gamma: {arm.Gamma}, sd: {arm.Sd}, noise: {arm.Noise} }}";

    private static string WhyNoHalfLife(DriftFit fit) => fit.Verdict == Verdict.TooFew ? "too few to tell" : "no drift seen";

    private static string ShowInterval(Interval halfLife, Func<double, string> show) =>
        $"{show(halfLife.Estimate)} [{show(halfLife.Low)}, {(double.IsFinite(halfLife.High) ? show(halfLife.High) : "∞")}]";

    private List<string> Row(DriftFit fit)
    {
        var inSteps = fit.HalfLife is { } steps ? ShowInterval(steps, Numbers.Rough) : WhyNoHalfLife(fit);
        List<string> cells = [fit.ArmSeries.Name, $"{fit.ArmSeries.Count:N0}", inSteps];
        if (secondsPerRow is { } seconds)
            cells.Add(fit.HalfLife is { } halfLife ? ShowInterval(halfLife.Times(seconds), Numbers.Duration) : "");
        return cells;
    }

    // The rewards, and what the fitted model believes after each of them, both averaged over bins of rows.
    private Chart Plot(int index, DriftFit fit)
    {
        var bins = AverageInBins(fit);
        var verdict = fit.HalfLife is { } life ? $"half-life {Numbers.Rough(life.Estimate)} steps" : WhyNoHalfLife(fit);
        return new Chart(
            ExperimentCharts.Slug(index, fit.ArmSeries.Name),
            $"{fit.ArmSeries.Name}: {verdict}",
            "Steps",
            rows > PointsPerPlot
                ? $"Reward, averaged over {Numbers.Count(Math.Ceiling((double)rows / PointsPerPlot), "step")}"
                : "Reward",
            [
                new Trace("seen", new Pen("#AAAAAA"), [.. bins.Select(bin => (bin.Step, bin.Reward, 0.0))], Marks.Dots),
                new Trace("believed", Palette.OfArm(2), [.. bins.Select(bin => (bin.Step, bin.Mean, 0.0))]),
                new Trace("long-run mean", new Pen("#000000", Dashes: 1), [(1, fit.Arm.Mean, 0), (rows, fit.Arm.Mean, 0)]),
            ]);
    }

    // The average step, reward and posterior mean in each bin that has a reward.
    private List<(double Step, double Reward, double Mean)> AverageInBins(DriftFit fit)
    {
        var belief = new Ar1Model { Arms = [fit.Arm] }.CreateBelief();
        var (_, steps, rewards) = fit.ArmSeries;
        var sums = new (double Count, double Step, double Reward, double Mean)[PointsPerPlot];
        for (var i = 0; i < steps.Length; i++)
        {
            belief.Advance(fit.ArmSeries.GapBefore(i));
            belief.Observe(0, rewards[i]);
            ref var sum = ref sums[(long)steps[i] * PointsPerPlot / rows];
            sum.Count++;
            sum.Step += steps[i] + 1;
            sum.Reward += rewards[i];
            sum.Mean += belief.Mean(0);
        }

        return
        [
            .. sums.Where(sum => sum.Count > 0)
                .Select(sum => (sum.Step / sum.Count, sum.Reward / sum.Count, sum.Mean / sum.Count)),
        ];
    }
}
