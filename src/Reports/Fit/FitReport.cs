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
    private readonly IReadOnlyList<DriftFit> _fits;
    private readonly FittedExperiment _experiment;
    private readonly FitSentences _sentences;
    private readonly AgentBodies _bodies;
    private readonly double? _secondsPerStep;

    public FitReport(FileAnalysis analysis, IReadOnlyList<DriftFit> fits, DateTimeOffset now)
    {
        _analysis = analysis;
        _fits = fits;
        _experiment = new FittedExperiment(analysis, fits);
        _bodies = new AgentBodies(analysis, fits, now);
        _secondsPerStep = analysis.History.SecondsPerStep;
        _sentences = new FitSentences(analysis, fits);
        Conclusion = _sentences.Conclude(_bodies);
        Arms = DescribeArms();
    }

    public static IReadOnlyList<string> FixedNames { get; } =
        [ResultJson.FileName, DescriptionName, ExperimentName, AgentName, ObservationsName, ExperimentReport.PageName];

    public Conclusion Conclusion { get; }

    public string? Leader => _analysis.Comparison.Leader;

    public Ar1Model Model => _experiment.Model;

    public IReadOnlyList<FittedArm> Arms { get; }

    public string Title => $"{_analysis.Name}: {Numbers.Count(_analysis.History.Steps, _analysis.Terms.Step)}"
        + (_secondsPerStep is { } seconds ? $", on average {Numbers.Duration(seconds)} apart" : "");

    public string Footnote =>
        $"A step is a {_analysis.Terms.Step}. A half-life is how long it takes for half of a change in an arm's mean to fade. "
        + "Its 95% interval is in brackets.";

    public string Fingerprint =>
        OutputFile.Hash(output => output.Write(Encoding.UTF8.GetBytes($"fit {Title} {_experiment.Yaml}")));

    /// <summary>The arms in the file's order, or if there are too many, the best of them.</summary>
    public TextTable Table(int maxRows) => new FitTable(_analysis, _fits, Arms).Create(maxRows);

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
            Arms[arm].Name,
            Arms[arm].Observations,
            Arms[arm].Average,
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
            .Select(arm => DriftChart.Of(_analysis, arm, _fits[arm], _sentences.Caption(_fits[arm])));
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
            OutputFile.OfText(ExperimentName, _experiment.Yaml),
            new(AgentName, output => ResultJson.Write(output, _bodies.Agent())),
            new(ObservationsName, output => output.Write(_bodies.Observations())),
            new(ExperimentReport.PageName, page.Write),
            .. OutputFile.Of(pictures),
        ];
    }

    private FittedArm[] DescribeArms()
    {
        var plays = new long[_fits.Count];
        foreach (var sample in _analysis.History.Samples)
            plays[sample.Arm] += (long)sample.Rewards.Count;
        return
        [
            .. _fits.Select((fit, arm) => new FittedArm
            {
                Name = fit.ArmSeries.Name,
                Observations = plays[arm],
                Average = _analysis.Comparison.Totals.Average(arm),
                HalfLife = fit.HalfLife?.Estimate,
                HalfLifeSeconds = fit.HalfLife?.Estimate * _secondsPerStep,
            }),
        ];
    }
}
