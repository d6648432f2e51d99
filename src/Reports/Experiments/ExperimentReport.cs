using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>All the files that a run leaves behind.</summary>
internal sealed class ExperimentReport(ExperimentResult result, RunCost? cost)
{
    public const string PageName = "report.html";

    public const string Footnote = "Figures are per step, ± a 95% interval. Gaps in reward are paired by trial.";

    private const string Glossary =
        "Regret is the shortfall from an oracle that has seen every arm's past rewards (hindsight), sees their future rewards "
        + "(foresight), or knows their current means (dynamic). Exploration is the share of steps on which another arm had a "
        + "better posterior mean.";

    // Past these counts a page grows too long. The CSV files hold everything.
    private const int MaxWithCurves = 16;
    private const int MaxRowsOnPage = 2_000;
    private const int MaxArmsInTable = 12;

    private readonly IReadOnlyList<Leaderboard> _leaderboards = Leaderboard.Of(result);

    /// <summary>The files whose names are known before the run.</summary>
    public static IReadOnlyList<string> FixedNames { get; } = [ResultJson.FileName, "summary.csv", "curves.csv", PageName];

    /// <summary>What the page opens with. By default, which policy did best.</summary>
    public Conclusion Conclusion { get => field ?? new Conclusion([BestPolicy()]); init; }

    /// <summary>Charts to show before the experiment's own.</summary>
    public IReadOnlyList<Chart> LeadingCharts { get; init; } = [];

    /// <summary>Whether to plot what each policy chose over time.</summary>
    public bool PlotsChoices { get; init; }

    /// <summary>Changes each of the experiment's own charts.</summary>
    public Func<Chart, Chart> Restyle { get; init; } = chart => chart;

    /// <summary>Adds to the end of the page.</summary>
    public Action<Page>? Ending { get; init; }

    /// <summary>The files that hold the numbers.</summary>
    public static IEnumerable<OutputFile> Data(ExperimentResult result, RunCost? cost) =>
    [
        new(ResultJson.FileName, output => ResultJson.Write(output, result, cost)),
        new("summary.csv", output => ResultCsv.WriteSummary(output, Leaderboard.Of(result))),
        new("curves.csv", output => ResultCsv.WriteCurves(output, result.Cells)),
    ];

    public IEnumerable<OutputFile> Files(int threads)
    {
        var charts = new ExperimentCharts(_leaderboards, new Palette(_leaderboards[0].Cells.Select(cell => cell.Policy)));
        var groups = _leaderboards.Take(MaxWithCurves)
            .Select((_, index) => charts.Curves(index).Concat(PlotsChoices ? charts.Choices(index) : []).Select(Restyle));
        var first = charts.Overview() is { } overview ? [.. LeadingCharts, Restyle(overview)] : LeadingCharts;
        var pictures = Painter.Paint([first, .. groups], threads);

        return
        [
            .. Data(result, cost),
            new(PageName, Compose(pictures).Write),
            .. OutputFile.Of(pictures),
        ];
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

    private string? BestPolicy()
    {
        if (_leaderboards[0].Cells.Count == 1)
            return null;
        if (_leaderboards is [var only])
            return only.Winner is { } winner ? $"{winner} did best." : $"{only.Ranked.First().Policy} is ahead, but not clearly.";

        var counts = _leaderboards.CountBy(leaderboard => leaderboard.Winner ?? "").OrderByDescending(wins => wins.Value);
        var parts = counts.Select(wins => $"{(wins.Key == "" ? "none clearly" : wins.Key)} in {wins.Value:N0}");
        return $"The best policy in the {_leaderboards.Count:N0} environments: {string.Join(", ", parts)}.";
    }

    private Page Compose(ILookup<int, Picture> pictures)
    {
        var policies = _leaderboards[0].Cells.Count;
        var shown = _leaderboards.Take(MaxRowsOnPage / policies).ToList();
        var page = new Page(result.Name);
        page.Conclusion(Conclusion);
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

        Ending?.Invoke(page);
        page.Heading("About the figures");
        page.Paragraph($"PsOrleans {ResultJson.Version}, seed {result.Seed}. {Footnote}");
        if (result.Cells.Any(cell => cell.Regret is not null || cell.Exploration is not null))
            page.Paragraph(Glossary);
        if (_leaderboards.Count > MaxWithCurves || policies > Chart.MaxPolicies)
        {
            var tables = shown.Count < _leaderboards.Count ? $", and tables for {shown.Count} environments" : "";
            page.Paragraph(
                $"Curves are plotted for at most {MaxWithCurves} environments and "
                + $"{Chart.MaxPolicies} policies{tables}. The CSV files hold everything.");
        }

        return page;
    }
}
