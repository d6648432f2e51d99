using System.Text.Json;
using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>Plots reward against each numeric value that was swept in a policy. The other policies are level lines.</summary>
internal static class SweepCharts
{
    // Past these counts a plot cannot be read, or a page grows too long. summary.csv holds everything.
    private const int MaxFields = 4;
    private const int MaxLines = 10;
    private const int MaxLevelLines = 4;

    public static IEnumerable<Chart> Of(Leaderboard leaderboard, int environment, Palette palette)
    {
        var first = leaderboard.Cells[0];
        var metric = new[] { Metric.Reward, Metric.MainRegret(first) }.FirstOrDefault(each => each.Of(first) is not null);
        if (metric is null)
            return [];

        var fields = leaderboard.Cells.SelectMany(cell => cell.PolicySweep?.Values ?? []).Select(value => value.Path).Distinct()
            .Where(field => leaderboard.Cells.Select(cell => Number(cell, field)).OfType<double>().Distinct().Count() > 1);
        var slug = FileSlug.Of(environment, leaderboard.Environment);
        return fields.Take(MaxFields).Select((field, index) =>
            Against(field, metric, leaderboard, palette) with { File = $"{slug}-sweep-{FileSlug.Of(index, field)}" });
    }

    private static Chart Against(string field, Metric metric, Leaderboard leaderboard, Palette palette)
    {
        var swept = leaderboard.Cells.Where(cell => Number(cell, field) is not null).ToList();
        var lines = swept.GroupBy(cell => cell.PolicySweep!.NameWithout(field))
            .Take(MaxLines)
            .Select(line => new Trace(line.Key, palette[line.First().Policy], Points(line), Marks.JoinedDots));

        var low = swept.Min(X);
        var high = swept.Max(X);
        var levels = leaderboard.Ranked.Except(swept).Where(IsLevel)
            .Take(MaxLevelLines)
            .Select(cell => new Trace(cell.Policy, palette[cell.Policy], [Point(low, cell), Point(high, cell)]));
        return new Chart("", $"{leaderboard.Title}, by {field}", field, metric.AxisLabel, [.. lines, .. levels])
        {
            IsLogX = Chart.NeedsLogAxis(low, high),
        };

        // A swept value that is not a number, such as infinity, gets a level line too.
        bool IsLevel(Cell cell) => cell.PolicySweep?.Values.Any(value => value.Path == field) != false;
        List<(double, double, double)> Points(IEnumerable<Cell> line) =>
            [.. line.OrderBy(X).Select(cell => Point(X(cell), cell))];
        double X(Cell cell) => Number(cell, field)!.Value;
        (double, double, double) Point(double x, Cell cell) => (x, metric.Of(cell)!.Value.Mean, metric.HalfWidth(cell));
    }

    private static double? Number(Cell cell, string field) =>
        cell.PolicySweep?[field] is { } value && value.GetValueKind() == JsonValueKind.Number ? value.GetValue<double>() : null;
}
