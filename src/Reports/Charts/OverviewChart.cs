using System.Text.Json;
using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>Plots every policy's final metric in every environment.</summary>
internal sealed class OverviewChart(IReadOnlyList<Leaderboard> leaderboards, Palette palette)
{
    // Past these counts a plot cannot be read. The CSV files hold everything.
    private const int MaxEnvironments = 40;
    private const int MaxDots = 130;

    // In a dot plot, the policies of one environment spread over this share of its row.
    private const double ShareOfRowUsed = 0.6;

    private const int MaxFullNameLength = 40;

    private const string File = "overview";
    private const string Title = "All policies, with 95% intervals";

    private int PolicyCount => Math.Min(leaderboards[0].Cells.Count, Chart.MaxPolicies);

    /// <summary>Null if the environments have no metric in common.</summary>
    public Chart? Create()
    {
        var shown = leaderboards.Take(Math.Min(MaxEnvironments, MaxDots / PolicyCount)).ToList();
        var metric = Metric.All.FirstOrDefault(metric => shown.All(leaderboard => metric.Of(leaderboard.Cells[0]) is not null));
        if (metric is null)
            return null;
        if (SweptField() is { } field)
            return SweepOverview(metric, field);
        return shown.Count == 1 ? PoliciesOverview(metric, shown[0]) : EnvironmentsOverview(metric, shown);
    }

    // A line for each policy, against the swept value.
    private Chart SweepOverview(Metric metric, string field)
    {
        var lines = PolicyTraces(Marks.JoinedDots, policy =>
            from leaderboard in leaderboards.OrderBy(X)
            let cell = leaderboard.Cells[policy]
            select (X(leaderboard), metric.Of(cell)!.Value.Mean, metric.HalfWidth(cell)));
        var note = metric == Metric.Reward ? leaderboards[0].Cells[0].Goal.Remark() : "";
        return new Chart(File, Title, field, metric.AxisLabel + note, lines)
        {
            IsLogX = Chart.NeedsLogAxis(leaderboards.Min(X), leaderboards.Max(X)),
        };

        double X(Leaderboard leaderboard) => leaderboard.Swept(field);
    }

    // A row for each policy.
    private Chart PoliciesOverview(Metric metric, Leaderboard leaderboard)
    {
        var dots = PolicyTraces(Marks.Dots, policy => [Dot(metric, leaderboard.Cells[policy], y: policy)]);
        return Chart.OfRows(File, $"{leaderboard.Title}, with 95% intervals", metric.AxisLabel, "Policy", dots);
    }

    // A row for each environment, with a dot for each policy.
    private Chart EnvironmentsOverview(Metric metric, List<Leaderboard> shown)
    {
        var title = shown.Count < leaderboards.Count ? $"The first {shown.Count} environments" : Title;
        var dots = PolicyTraces(Marks.Dots, policy =>
            shown.Select((leaderboard, row) => Dot(metric, leaderboard.Cells[policy], y: row + OffsetInRow(policy))));
        return new Chart(File, title, metric.AxisLabel, "Environment", dots)
        {
            Rows = WithoutSharedWords(shown.ConvertAll(leaderboard => leaderboard.Title)),
        };

        double OffsetInRow(int policy) => ShareOfRowUsed * (((policy + 0.5) / PolicyCount) - 0.5);
    }

    private static (double X, double Y, double HalfWidth) Dot(Metric metric, Cell cell, double y) =>
        (metric.Of(cell)!.Value.Mean, y, metric.HalfWidth(cell));

    private List<Trace> PolicyTraces(Marks marks, Func<int, IEnumerable<(double, double, double)>> points) =>
    [
        .. leaderboards[0].Cells.Take(PolicyCount)
            .Select((cell, policy) => new Trace(cell.Policy, palette[cell.Policy], [.. points(policy)], marks)),
    ];

    // Long names lose the words that they all share, to leave room for those that tell them apart.
    private static List<string> WithoutSharedWords(List<string> names)
    {
        var shared = names.Select(name => name.Split(' ').AsEnumerable()).Aggregate(Enumerable.Intersect).ToHashSet();
        var rests = names.ConvertAll(name => string.Join(' ', name.Split(' ').Where(word => !shared.Contains(word))));
        return names.Max(name => name.Length) > MaxFullNameLength && !rests.Contains("") ? rests : names;
    }

    // The swept field, if the environments all come from one sweep of one field over numbers.
    private string? SweptField()
    {
        if (leaderboards is not [var first, _, ..] || first.Cells[0].Sweep.Keys.ToList() is not [var field])
            return null;

        var prefix = first.Environment[..(first.Environment.LastIndexOf('=') + 1)];
        return leaderboards.All(IsFromSweep) ? field : null;

        bool IsFromSweep(Leaderboard leaderboard) =>
            leaderboard.Cells[0].Sweep is { Count: 1 } sweep
            && sweep.GetValueOrDefault(field)?.GetValueKind() == JsonValueKind.Number
            && leaderboard.Environment.StartsWith(prefix, StringComparison.Ordinal);
    }
}
