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
        var standings = Standing.Of(result);
        var charts = new ExperimentCharts(standings, new Palette(standings[0].Cells.Select(cell => cell.Policy)));
        var groups = standings.Take(ExperimentCharts.MaxWithCurves)
            .Select((_, index) => charts.Curves(index).Concat(plotChoices ? charts.Choices(index) : []));
        var pictures = Painter.Paint([charts.Overview() is { } overview ? [overview] : [], .. groups], threads);

        return
        [
            .. Data(result, cost),
            new(PageName, Compose(result, standings, pictures).Write),
            .. pictures.SelectMany(group => group).SelectMany(OutputFile.Of),
        ];
    }

    /// <summary>The files that hold the numbers.</summary>
    public static IEnumerable<OutputFile> Data(ExperimentResult result, RunCost cost) =>
    [
        new(ResultJson.FileName, output => ResultJson.Write(output, result, cost)),
        new("summary.csv", output => ResultCsv.WriteSummary(output, Standing.Of(result))),
        new("curves.csv", output => ResultCsv.WriteCurves(output, result.Cells)),
    ];

    private static Page Compose(ExperimentResult result, IReadOnlyList<Standing> standings, ILookup<int, Picture> pictures)
    {
        var policies = standings[0].Cells.Count;
        var shown = standings.Take(MaxRowsOnPage / policies).ToList();
        var page = new Page(result.Name);
        page.Paragraph($"PsOrleans {ResultJson.Version}, seed {result.Seed}. {Footnote}");
        if (result.Cells.Any(cell => cell.Regret is not null || cell.Exploration is not null))
            page.Paragraph(Glossary);
        if (standings.Count > ExperimentCharts.MaxWithCurves || policies > ExperimentCharts.MaxPolicies)
        {
            var tables = shown.Count < standings.Count ? $", and tables for {shown.Count} environments" : "";
            page.Paragraph(
                $"Curves are plotted for at most {ExperimentCharts.MaxWithCurves} environments and "
                + $"{ExperimentCharts.MaxPolicies} policies{tables}. The CSV files hold all.");
        }

        page.Pictures(pictures[0]);
        foreach (var (index, standing) in shown.Index())
        {
            page.Heading(standing.Title);
            page.Paragraph($"{standing.Size}.");
            page.Table(standing.Table(Figure.All));
            if (standing.Cells[0].Share is { Count: <= MaxArmsInTable } arms)
                page.Table(Shares(standing, [.. arms.Keys.Select(Figure.Share)]));
            page.Pictures(pictures[index + 1]);
        }

        return page;
    }

    private static TextTable Shares(Standing standing, List<Figure> shares)
    {
        var reach = Estimate.Reach95(standing.Cells[0].Trials);
        var texts = Numbers.Column([.. standing.Ranked.SelectMany(cell => shares.Select(share => share.Of(cell)!.Value))], reach);
        return new TextTable(
            ["Share of plays", .. shares.Select(share => share.Arm!)],
            [.. standing.Ranked.Zip(texts.Chunk(shares.Count), (cell, row) => row.Prepend(cell.Policy).ToList())]);
    }
}
