using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>All that <c>evaluate</c> prints and leaves behind.</summary>
internal sealed class EvaluationReport(FileAnalysis analysis, LogEvaluation evaluation, IReadOnlyList<Policy> policies)
{
    public const string Footnote = "Reward per play, ± a 95% interval. The conclusion uses DR, the doubly robust estimate.";

    private const string Logged = "(as logged)";

    private readonly long _plays = (long)evaluation.Plays;

    public static IReadOnlyList<string> FixedNames { get; } = [ResultJson.FileName, ExperimentReport.PageName];

    public Conclusion Conclusion { get; } = new EvaluationSentences(analysis, evaluation, policies).Conclude();

    public string Title =>
        $"{analysis.Name}: {Numbers.Count(_plays, analysis.File.Log!.Counts.IsEmpty ? "row" : "play")}, "
        + $"{Numbers.Count(analysis.History.Arms.Count, "arm")}{analysis.Goal.Remark()}";

    public IEnumerable<string> Warnings =>
        evaluation.Policies.Where(each => each.Warning is not null).Select(each => $"{each.Policy}: {each.Warning}");

    public string Fingerprint => OutputFile.Hash(WriteJson);

    public TextTable Table => new(
        ["Policy", "IPS", "SNIPS", "DR", "Effective rows"],
        [
            [Logged, Show(evaluation.Logged), Show(evaluation.Logged), Show(evaluation.Logged), $"{_plays:N0}"],
            .. evaluation.Policies.Select(each =>
                new[] { each.Policy, Show(each.Ips), Show(each.Snips), Show(each.Dr), $"{each.EffectiveSampleSize:N0}" }),
        ]);

    public void WriteJson(Stream output) => ResultJson.Write(output, new
    {
        ResultJson.Format,
        ResultJson.Version,
        Conclusion = $"{Conclusion}",
        analysis.Comparison.Leader,
        Input = analysis.File.Input.ToJson(),
        Rows = _plays,
        analysis.File.Skipped,
        evaluation.Logged,
        Policies = evaluation.Policies.Select(each =>
            new { each.Policy, each.Ips, each.Snips, each.Dr, each.EffectiveSampleSize, each.Warning }),
        Personalising = evaluation.Personalising is { } context
            ? new { context.Policy, context.Against, context.Difference, context.Pays }
            : null,
    });

    public IEnumerable<OutputFile> Files(IReadOnlyList<NextStep> steps)
    {
        var pictures = Painter.Paint([[Plot(), .. new HistoryCharts(analysis).All()]], Environment.ProcessorCount);
        var page = new Page(analysis.Name);
        page.Conclusion(Conclusion);
        page.Pictures(pictures[0]);
        page.Heading("Each policy");
        page.Paragraph($"{Title}. {Footnote}");
        page.Table(Table);
        foreach (var remark in Warnings.Concat(evaluation.Notes))
            page.Paragraph(remark);
        page.NextSteps(steps);
        page.Notice(analysis.File.Input.Line);
        return [new(ResultJson.FileName, WriteJson), new(ExperimentReport.PageName, page.Write), .. OutputFile.Of(pictures)];
    }

    private string Show(Estimate? estimate) =>
        estimate is { } value ? Numbers.Column([value], Estimate.Reach95(_plays))[0] : "no overlap";

    private Chart Plot()
    {
        var palette = new Palette(evaluation.Policies.Select(each => each.Policy));
        List<(string Name, Pen Pen, Estimate Reward)> rows =
        [
            (Logged, Pen.Black, evaluation.Logged),
            .. evaluation.Policies.Where(each => each.Dr is not null)
                .Take(Chart.MaxPolicies)
                .Select(each => (each.Policy, palette[each.Policy], each.Dr!.Value)),
        ];
        var dots = rows.Select((row, index) =>
            new Trace(row.Name, row.Pen, [(row.Reward.Mean, index, Estimate.Reach95(_plays) * row.Reward.Se)], Marks.Dots));
        const string Title = "What each policy would have earned, with 95% intervals";
        var chart = Chart.OfRows("policies", Title, analysis.Terms.RewardLabel, yLabel: "", [.. dots]);
        return chart with { IsPercent = analysis.Terms.AreRates };
    }
}
