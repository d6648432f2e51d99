using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>Chooses the plots of an experiment.</summary>
internal sealed class ExperimentCharts(IReadOnlyList<Leaderboard> leaderboards, Palette palette)
{
    /// <summary>Every policy's final metric in every environment.</summary>
    public Chart? Overview() => new OverviewChart(leaderboards, palette).Create();

    /// <summary>An environment's reward against the policies' swept values, and its metrics over time.</summary>
    public IEnumerable<Chart> Curves(int environment)
    {
        var leaderboard = leaderboards[environment];
        var cell = leaderboard.Cells[0];
        Metric?[] metrics =
        [
            Metric.Reward,
            Metric.MainRegret(cell),
            Metric.Exploration,
            cell.Share?.Count == 2 ? Metric.Share(cell.Share.Keys.Last()) : null,
        ];
        var slug = FileSlug.Of(environment, leaderboard.Environment);
        var curves =
            from metric in metrics
            where metric?.CurveOf(cell) is not null
            select OverTime($"{slug}-{metric.Measure.Split('.')[0]}", leaderboard, metric);
        return SweepCharts.Of(leaderboard, environment, palette).Concat(curves);
    }

    /// <summary>For each policy, the share of its plays that each of the most played arms had, between points.</summary>
    public IEnumerable<Chart> Choices(int environment)
    {
        var cells = leaderboards[environment].Cells;
        var arms = (cells[0].Share?.Keys ?? [])
            .OrderByDescending(arm => cells.Sum(cell => cell.Share![arm].Mean))
            .Take(Palette.ArmPens)
            .ToList();
        if (arms.Count < 2)
            yield break;

        foreach (var (index, cell) in cells.Take(Chart.MaxPolicies).Index())
        {
            if (Metric.Share(arms[0]).CurveOf(cell) is null)
                continue;
            var shares = arms.Select((arm, rank) => Trace.Recent(arm, Palette.OfArm(rank), Metric.Share(arm).CurveOf(cell)!));
            var file = $"choices-{FileSlug.Of(index, cell.Policy)}";
            yield return new Chart(file, $"What {cell.Policy} chose", "Steps", "Share of recent plays", [.. shares])
            {
                MaxY = Chart.MaxYForShares,
                IsShare = true,
            };
        }
    }

    public Chart OverTime(string file, Leaderboard leaderboard, Metric metric) => new(
        file,
        leaderboard.Title,
        "Steps",
        $"{metric.AxisLabel}, average so far",
        [.. leaderboard.Cells.Take(Chart.MaxPolicies).Select(cell => OverTime(cell, metric.CurveOf(cell)!))])
    {
        IsShare = metric.Arm is not null,
    };

    private Trace OverTime(Cell cell, Curve curve)
    {
        var criticalValue = Estimate.Reach95(cell.Trials);
        return new Trace(
            cell.Policy,
            palette[cell.Policy],
            [.. curve.Steps.Zip(curve.Values, (step, value) => (step, value.Mean, criticalValue * value.Se))]);
    }
}
