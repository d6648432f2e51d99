using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>All the files that a run leaves behind.</summary>
internal static class ExperimentReport
{
    public const string PageName = "report.html";

    public const string Footnote = "Figures are per step, ± a 95% interval. Gaps in reward are paired by trial.";

    private const string Glossary =
        "Regret is the shortfall from an oracle that has seen every arm's past rewards (hindsight), sees their future rewards "
        + "(foresight), or knows their current means (dynamic). Exploration is the share of steps on which another arm had a "
        + "better posterior mean.";

    private const int MaxRowsOnPage = 2_000;
    private const int MaxArmsInTable = 12;

    /// <summary>The files whose names are known before the run.</summary>
    public static IReadOnlyList<string> FixedNames { get; } = [ResultJson.FileName, "summary.csv", "curves.csv", PageName];

    public static IEnumerable<OutputFile> Files(ExperimentResult result, RunCost cost, int threads, bool plotChoices = false)
    {
        var leaderboards = Leaderboard.Of(result);
        var charts = new ExperimentCharts(leaderboards, new Palette(leaderboards[0].Cells.Select(cell => cell.Policy)));
        var groups = leaderboards.Take(ExperimentCharts.MaxWithCurves)
            .Select((_, index) => charts.Curves(index).Concat(plotChoices ? charts.Choices(index) : []));
        var pictures = Painter.Paint([charts.Overview() is { } overview ? [overview] : [], .. groups], threads);

        return
        [
            .. Data(result, cost),
            new(PageName, Compose(result, leaderboards, pictures).Write),
            .. pictures.SelectMany(group => group).SelectMany(OutputFile.Of),
        ];
    }

    /// <summary>The files that hold the numbers.</summary>
    public static IEnumerable<OutputFile> Data(ExperimentResult result, RunCost cost) =>
    [
        new(ResultJson.FileName, output => ResultJson.Write(output, result, cost)),
        new("summary.csv", output => ResultCsv.WriteSummary(output, Leaderboard.Of(result))),
        new("curves.csv", output => ResultCsv.WriteCurves(output, result.Cells)),
    ];

    private static Page Compose(ExperimentResult result, IReadOnlyList<Leaderboard> leaderboards, ILookup<int, Picture> pictures)
    {
        var policies = leaderboards[0].Cells.Count;
        var shown = leaderboards.Take(MaxRowsOnPage / policies).ToList();
        var page = new Page(result.Name);
        page.Paragraph($"PsOrleans {ResultJson.Version}, seed {result.Seed}. {Footnote}");
        if (result.Cells.Any(cell => cell.Regret is not null || cell.Exploration is not null))
            page.Paragraph(Glossary);
        if (leaderboards.Count > ExperimentCharts.MaxWithCurves || policies > ExperimentCharts.MaxPolicies)
        {
            var tables = shown.Count < leaderboards.Count ? $", and tables for {shown.Count} environments" : "";
            page.Paragraph(
                $"Curves are plotted for at most {ExperimentCharts.MaxWithCurves} environments and "
                + $"{ExperimentCharts.MaxPolicies} policies{tables}. The CSV files hold all.");
        }

        page.Pictures(pictures[0]);
        foreach (var (index, leaderboard) in shown.Index())
        {
            page.Heading(leaderboard.Title);
            page.Paragraph($"{leaderboard.Size}.");
            page.Table(leaderboard.Table(Metric.All));
            if (leaderboard.Cells[0].Share is { Count: <= MaxArmsInTable } arms)
                page.Table(Shares(leaderboard, [.. arms.Keys.Select(Metric.Share)]));
            page.Pictures(pictures[index + 1]);
        }

        return page;
    }

    private static TextTable Shares(Leaderboard leaderboard, List<Metric> shares)
    {
        var criticalValue = Estimate.Reach95(leaderboard.Cells[0].Trials);
        var estimates = leaderboard.Ranked.SelectMany(cell => shares.Select(share => share.Of(cell)!.Value));
        var texts = Numbers.Column([.. estimates], criticalValue);
        return new TextTable(
            ["Share of plays", .. shares.Select(share => share.Arm!)],
            [.. leaderboard.Ranked.Zip(texts.Chunk(shares.Count), (cell, row) => row.Prepend(cell.Policy).ToList())]);
    }
}
