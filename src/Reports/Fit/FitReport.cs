using System.Security.Cryptography;
using System.Text;
using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>All that <c>fit</c> prints and leaves behind.</summary>
internal sealed class FitReport
{
    public const string ExperimentName = "experiment.yaml";
    public const string AgentName = "agent.json";
    public const string ObservationsName = "observations.json";

    private const string DescriptionName = "description.json";
    private const int MaxPlots = 12;
    private const int MaxOnPage = 2000;

    private readonly FileAnalysis _analysis;
    private readonly Terms _terms;
    private readonly IReadOnlyList<DriftFit> _fits;
    private readonly FittedExperiment _experiment;
    private readonly long[] _plays;
    private readonly AgentBodies _bodies;
    private readonly double? _secondsPerStep;

    public FitReport(FileAnalysis analysis, IReadOnlyList<DriftFit> fits, DateTimeOffset now)
    {
        _analysis = analysis;
        _terms = analysis.Terms;
        _fits = fits;
        _experiment = new FittedExperiment(analysis, fits);
        _plays = new long[fits.Count];
        foreach (var sample in analysis.History.Samples)
            _plays[sample.Arm] += (long)sample.Rewards.Count;
        _bodies = new AgentBodies(analysis, fits, now);
        _secondsPerStep = analysis.History.SecondsPerStep;
        var arms = new ArmSentences(analysis);
        Conclusion = new Conclusion(arms.All(), [Drift(), GainSentences.Quick(analysis)], Advice(arms.IsSettled));
    }

    public static IReadOnlyList<string> FixedNames { get; } =
        [ResultJson.FileName, DescriptionName, ExperimentName, AgentName, ObservationsName, ExperimentReport.PageName];

    public Conclusion Conclusion { get; }

    public string? Leader => _analysis.Comparison.Leader;

    public Ar1Model Model => _experiment.Model;

    public IReadOnlyList<FittedArm> Arms => field ??=
    [
        .. _fits.Select((fit, arm) => new FittedArm
        {
            Name = fit.ArmSeries.Name,
            Observations = _plays[arm],
            Average = _analysis.Comparison.Totals.Average(arm),
            HalfLife = fit.HalfLife?.Estimate,
            HalfLifeSeconds = fit.HalfLife?.Estimate * _secondsPerStep,
        }),
    ];

    public string Title => $"{_analysis.Name}: {Numbers.Count(_analysis.History.Steps, _terms.Step)}"
        + (_secondsPerStep is { } seconds ? $", on average {Numbers.Duration(seconds)} apart" : "");

    public string Footnote =>
        $"A step is a {_terms.Step}. A half-life is the time in which half of a swing in an arm's mean fades, "
        + "with its 95% interval.";

    public string Fingerprint =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"fit {Title} {_experiment.Yaml}")));

    /// <summary>The arms in the file's order, or if there are too many, the best of them.</summary>
    public TextTable Table(int maxRows)
    {
        List<string> header = ["Arm", "Rewards", "Average", "Half-life in steps"];
        if (_analysis.History.IsTotals)
            header[1] = char.ToUpperInvariant(_terms.Plays[0]) + _terms.Plays[1..];
        if (_secondsPerStep is not null)
            header.Add("In time");
        var shown = _fits.Count > maxRows ? Ranked().Take(maxRows) : Enumerable.Range(0, _fits.Count);
        var lines = shown.Select(Row).ToList();
        if (_fits.Count > maxRows)
            lines.Add([$"{_fits.Count - maxRows:N0} more", .. header.Skip(1).Select(_ => "")]);
        return new TextTable(header, lines);
    }

    public void WriteJson(Stream output) => ResultJson.Write(output, new
    {
        ResultJson.Format,
        ResultJson.Version,
        Conclusion = $"{Conclusion}",
        _analysis.Comparison.Leader,
        Input = _analysis.File.Input.ToJson(),
        Description = DescriptionWriter.Write(_experiment.Model),
        Arms = _fits.Select((fit, arm) => new
        {
            fit.ArmSeries.Name,
            Observations = _plays[arm],
            Average = _analysis.Comparison.Totals.Average(arm),
            fit.Verdict,
            fit.HalfLife,
            HalfLifeSeconds = _secondsPerStep is { } seconds ? fit.HalfLife?.Times(seconds) : null,
        }),
    });

    public IEnumerable<OutputFile> Files(IReadOnlyList<NextStep> steps)
    {
        var plotted = Enumerable.Range(0, _fits.Count)
            .Where(arm => _fits[arm].ArmSeries.Count > 1 && !_analysis.History.IsUnordered)
            .OrderByDescending(arm => _fits[arm].ArmSeries.Plays)
            .Take(MaxPlots)
            .Order()
            .Select(arm => DriftChart.Of(_analysis, arm, _fits[arm], Caption(_fits[arm])));
        var pictures = Painter.Paint([new HistoryCharts(_analysis).All(), plotted], Environment.ProcessorCount);

        var page = new Page(_analysis.Name);
        page.Conclusion(Conclusion);
        page.Pictures(pictures[0]);
        page.Heading("Each arm");
        page.Paragraph($"{Title}. {Footnote}");
        page.Table(Table(MaxOnPage));
        page.Pictures(pictures[1]);
        page.NextSteps(steps);
        page.Code($"{ExperimentName}, ready for psorleans run", _experiment.Yaml);
        page.Notice(_analysis.File.Input.Line);

        return
        [
            new(ResultJson.FileName, WriteJson),
            new(DescriptionName, output => ResultJson.Write(output, DescriptionWriter.Write(_experiment.Model))),
            new(ExperimentName, output => output.Write(Encoding.UTF8.GetBytes(_experiment.Yaml))),
            new(AgentName, output => ResultJson.Write(output, _bodies.Agent())),
            new(ObservationsName, output => output.Write(_bodies.Observations())),
            new(ExperimentReport.PageName, page.Write),
            .. pictures.SelectMany(group => group).SelectMany(OutputFile.Of),
        ];
    }

    private static string ShowInterval(Interval halfLife, Func<double, string> show) =>
        $"{show(halfLife.Estimate)} [{show(halfLife.Low)}, {(double.IsFinite(halfLife.High) ? show(halfLife.High) : "∞")}]";

    private IEnumerable<int> Ranked()
    {
        var leaderboard = _analysis.Comparison.Current;
        var rivals = leaderboard.Rivals.OrderBy(rival => rival.Lead?.Mean ?? double.MaxValue).Select(rival => rival.Arm);
        return rivals.Prepend(leaderboard.TopArm).Union(Enumerable.Range(0, _fits.Count));
    }

    private string WhyNoHalfLife(DriftFit fit) =>
        _analysis.History.IsUnordered ? "order unknown" : fit.Verdict == Verdict.TooFew ? "too few to tell" : "no drift seen";

    // A half-life shorter than a step cannot be measured.
    private string Length(double steps) => (steps, _secondsPerStep) switch
    {
        ( < 1, { } seconds) => $"under {Numbers.Duration(seconds)}",
        ( < 1, null) => $"under a {_terms.Step}",
        (_, { } seconds) => Numbers.Duration(steps * seconds),
        _ => $"{Numbers.Rough(steps)} {_terms.Step}s",
    };

    private string Caption(DriftFit fit) => fit.HalfLife is { } life ? $"half-life {Length(life.Estimate)}" : WhyNoHalfLife(fit);

    private List<string> Row(int arm)
    {
        var fit = _fits[arm];
        var average = _plays[arm] > 0 ? _terms.Value(_analysis.Comparison.Totals.Average(arm)) : "";
        var inSteps = fit.HalfLife is { } steps ? ShowInterval(steps, Numbers.Rough) : WhyNoHalfLife(fit);
        List<string> cells = [fit.ArmSeries.Name, $"{_plays[arm]:N0}", average, inSteps];
        if (_secondsPerStep is { } seconds)
            cells.Add(fit.HalfLife is { } halfLife ? ShowInterval(halfLife.Times(seconds), Numbers.Duration) : "");
        return cells;
    }

    private string? Drift()
    {
        var drifting = Enumerable.Range(0, _fits.Count).Where(arm => _fits[arm].HalfLife is not null).ToList();
        if (drifting.Count == 0)
            return _fits.Any(fit => fit.Verdict == Verdict.NoDrift) ? "No arm's rewards are seen to drift." : null;

        var lengths = drifting.Select(arm => _fits[arm].HalfLife!.Estimate).Order().Select(Length).Distinct().ToList();
        var halfLives = lengths.Count == 1 ? $"a half-life of {lengths[0]}" : $"half-lives from {lengths[0]} to {lengths[^1]}";
        return $"The rewards of {_terms.Arms(drifting)} drift, with {halfLives}.";
    }

    private string?[] Advice(bool isSettled)
    {
        var comparison = _analysis.Comparison;
        var isStill = comparison.Regimes.Count == 1 && _fits.All(fit => fit.HalfLife is null);
        var advice = (isStill, isSettled) switch
        {
            (false, _) => "Next, start an agent from this file, which follows the best arm as the rewards move.",
            (_, true) => $"Next, use {_terms.Arm(comparison.Current.TopArm)}, or start an agent, which would notice a change.",
            _ => "Next, gather more data, or start an agent from this file, which goes on learning as it plays.",
        };
        return
        [
            advice,
            _fits.Count > AgentBodies.MaxArms ? $"It gets the {AgentBodies.MaxArms:N0} arms that may be best." : null,
            _bodies.StartsAtLastChange ? "It gets only the rewards since the change." : null,
        ];
    }
}
