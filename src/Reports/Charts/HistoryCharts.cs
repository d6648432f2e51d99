using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>The plots behind a conclusion about a file's arms.</summary>
internal sealed class HistoryCharts(FileAnalysis analysis)
{
    private const int MaxPoints = 60;
    private const int MaxLines = 6;
    private const int MaxDots = 20;
    private const int MaxNameInTitle = 20;

    // Periods are merged until an arm has about this many clicks in each point, but never to fewer than MinPoints.
    private const int ClicksPerPoint = 30;
    private const int MinPoints = 8;

    private readonly Terms _terms = analysis.Terms;
    private readonly ArmLeaderboard _leaderboard = analysis.Comparison.Current;

    private string TopArm => _terms.Arm(_leaderboard.TopArm);

    public IEnumerable<Chart> All()
    {
        var totals = WithoutShortEnd(analysis.Comparison.Totals.Coarsened(PointCount()));
        if (totals.Count > 1)
            yield return Rewards(totals);
        if (_leaderboard.Rivals.Any(rival => rival.Lead is not null))
            yield return Leads();
        if (totals.Count > 1 && analysis.History is { Table: null, IsWeighted: false, Arms.Count: > 1 })
            yield return Traffic(totals);
    }

    /// <summary>The colour of an arm in every plot, if it is among those that are drawn over time.</summary>
    public Pen? PenOf(int arm) => PlottedArms().IndexOf(arm) is >= 0 and var index ? Palette.OfArm(index) : null;

    // The last period holds the rows that were left over. If they are few, its point is mostly noise, and would look like a
    // sudden change. So it is joined to the period before.
    private static PeriodTotals WithoutShortEnd(PeriodTotals totals)
    {
        int[] cuts = [.. Enumerable.Range(0, totals.Count + 1).Select(totals.FirstStep)];
        return cuts is [.., var previous, var last, var end] && end - last < (last - previous) / 2.0
            ? new PeriodTotals(totals.History, [.. cuts[..^2], end])
            : totals;
    }

    // The arms that led, and then the closest rivals.
    private List<int> PlottedArms()
    {
        var leaders = analysis.Comparison.Regimes.Select(regime => regime.TopArm).Reverse().Prepend(_leaderboard.TopArm);
        return [.. leaders.Union(analysis.Comparison.Overall.Rivals.Select(rival => rival.Arm)).Take(MaxLines).Order()];
    }

    private int PointCount()
    {
        if (!analysis.History.IsBinary)
            return MaxPoints;
        var clicks = analysis.Comparison.Totals.Pooled().Sum(rewards => rewards.Count * rewards.Mean);
        return (int)Math.Clamp(clicks / analysis.History.Arms.Count / ClicksPerPoint, MinPoints, MaxPoints);
    }

    private double Middle(PeriodTotals totals, int period) =>
        (_terms.Position(totals.FirstStep(period)) + _terms.Position(totals.FirstStep(period + 1) - 1)) / 2;

    private List<Trace> Traces(PeriodTotals totals, Func<PeriodCell, double> value) =>
    [
        .. PlottedArms().Select((arm, index) => new Trace(
            analysis.History.Arms[arm],
            Palette.OfArm(index),
            [.. totals[arm].Select(cell => (Middle(totals, cell.Period), value(cell), 0.0))])),
    ];

    private Chart Rewards(PeriodTotals totals)
    {
        var arms = totals.ArmCount > MaxLines ? $"{MaxLines} of the {totals.ArmCount:N0} arms" : "Each arm";
        return _terms.OverTime("arms", $"{arms} over time", _terms.RewardLabel, Traces(totals, cell => cell.Rewards.Mean));
    }

    private Chart Traffic(PeriodTotals totals)
    {
        var pooled = totals.Pooled();
        var traces = Traces(totals, cell => cell.Rewards.Count / pooled[cell.Period].Count);
        var chart = _terms.OverTime("traffic", $"How the {_terms.Plays} were split", "Share", traces);
        return chart with { IsPercent = true, MaxY = totals.ArmCount > MaxLines ? null : Chart.MaxYForShares };
    }

    private Chart Leads()
    {
        var sign = analysis.Goal.Sign();
        List<Rival> rows =
        [
            new(_leaderboard.TopArm, default(Gap)),
            .. _leaderboard.Rivals.Where(rival => rival.Lead is not null).Take(MaxDots).OrderBy(rival => rival.Lead!.Value.Mean),
        ];
        var dots = rows.Select((rival, row) =>
        {
            var (lead, halfWidth) = rival.Lead!.Value;
            var pen = PenOf(rival.Arm) ?? Pen.Grey;
            var dot = (-sign * lead, row, double.IsFinite(halfWidth) ? halfWidth : 0);
            return new Trace(analysis.History.Arms[rival.Arm], pen, [dot], Marks.Dots);
        }).ToList();
        var since = _leaderboard.From > 0 ? $" since {_terms.Start(_leaderboard.From)}" : "";
        var title = $"Each arm against {(TopArm.Length > MaxNameInTitle ? "the first" : TopArm)}{since}, with 95% intervals";
        var chart = Chart.OfRows("gaps", title, $"Difference in {_terms.Reward ?? "reward"}", yLabel: "", dots);
        return chart with { IsPercent = _terms.AreRates };
    }
}
