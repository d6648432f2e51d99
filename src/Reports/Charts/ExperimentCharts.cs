using System.Text.Json;
using System.Text.RegularExpressions;
using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>Chooses the plots of an experiment.</summary>
internal sealed partial class ExperimentCharts(IReadOnlyList<Leaderboard> leaderboards, Palette palette)
{
    // Past these counts a plot cannot be read or a page grows too long. The CSV files hold everything.
    public const int MaxPolicies = 20;
    public const int MaxWithCurves = 16;
    private const int MaxInOverview = 40;
    private const int MaxDots = 130;

    // The axis of a sweep is logarithmic if its largest value is this many times its smallest.
    public const double MinRatioForLogAxis = 100;

    // In a dot plot, the policies of one environment spread over this share of its row.
    private const double ShareOfRowUsed = 0.6;

    // A little above 1, so that a line at 1 is not cut.
    public const double MaxYForShares = 1.03;

    private const int MaxSlugLength = 60;
    private const int MaxFullNameLength = 40;

    private const string OverviewFile = "overview";
    private const string OverviewTitle = "All policies, with 95% intervals";

    private int PolicyCount => Math.Min(leaderboards[0].Cells.Count, MaxPolicies);

    /// <summary>Every policy's final metric in every environment.</summary>
    public Chart? Overview()
    {
        var shown = leaderboards.Take(Math.Min(MaxInOverview, MaxDots / PolicyCount)).ToList();
        var metric = Metric.All.FirstOrDefault(metric => shown.All(leaderboard => metric.Of(leaderboard.Cells[0]) is not null));
        if (metric is null)
            return null;
        if (SweptField() is { } field)
            return SweepOverview(metric, field);
        return shown.Count == 1 ? PoliciesOverview(metric, shown[0]) : EnvironmentsOverview(metric, shown);
    }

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
        var curves =
            from metric in metrics
            where metric?.CurveOf(cell) is not null
            select OverTime($"{Slug(environment, leaderboard.Environment)}-{metric.Measure.Split('.')[0]}", leaderboard, metric);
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
        return from cell in cells.Take(MaxPolicies).Index()
               where arms.Count > 1 && Metric.Share(arms[0]).CurveOf(cell.Item) is not null
               select new Chart(
                   $"choices-{Slug(cell.Index, cell.Item.Policy)}",
                   $"What {cell.Item.Policy} chose",
                   "Steps",
                   "Share of recent plays",
                   [.. arms.Select((arm, index) => Recent(arm, Palette.OfArm(index), Metric.Share(arm).CurveOf(cell.Item)!))])
               {
                   MaxY = MaxYForShares,
                   IsShare = true,
               };
    }

    /// <summary>A curve's average between each point and the one before.</summary>
    public static Trace Recent(string label, Pen pen, Curve curve) =>
        new(label, pen, [.. curve.Steps.Select((step, point) => ((double)step, curve.Recent(point), 0.0))]);

    /// <summary>A part of a file's name, from a name of the user's and its index, which keeps it distinct.</summary>
    public static string Slug(int index, string name)
    {
        var slug = $"{index + 1:00}-{Unsafe().Replace(name, "-").Trim('-')}";
        return slug[..Math.Min(slug.Length, MaxSlugLength)].TrimEnd('-');
    }

    public Chart OverTime(string file, Leaderboard leaderboard, Metric metric) => new(
        file,
        leaderboard.Title,
        "Steps",
        $"{metric.AxisLabel}, average so far",
        [.. leaderboard.Cells.Take(MaxPolicies).Select(cell => OverTime(cell, metric.CurveOf(cell)!))])
    {
        IsShare = metric.Arm is not null,
    };

    // A line for each policy, against the swept value.
    private Chart SweepOverview(Metric metric, string field)
    {
        var lines = PolicyTraces(Marks.JoinedDots, policy =>
            from leaderboard in leaderboards.OrderBy(X)
            let cell = leaderboard.Cells[policy]
            select (X(leaderboard), metric.Of(cell)!.Value.Mean, metric.HalfWidth(cell)));
        var note = metric == Metric.Reward && leaderboards[0].Cells[0].Goal == Goal.Minimize ? " (lower is better)" : "";
        return new Chart(OverviewFile, OverviewTitle, field, metric.AxisLabel + note, lines)
        {
            IsLogX = leaderboards.Min(X) > 0 && leaderboards.Max(X) >= MinRatioForLogAxis * leaderboards.Min(X),
        };

        double X(Leaderboard leaderboard) => leaderboard.Swept(field);
    }

    // A row for each policy.
    private Chart PoliciesOverview(Metric metric, Leaderboard leaderboard)
    {
        var dots = PolicyTraces(Marks.Dots, policy => [Dot(metric, leaderboard.Cells[policy], y: policy)]);
        return new Chart(OverviewFile, $"{leaderboard.Title}, with 95% intervals", metric.AxisLabel, "Policy", dots)
        {
            Rows = dots.ConvertAll(trace => trace.Label),
            HasLegend = false,
        };
    }

    // A row for each environment, with a dot for each policy.
    private Chart EnvironmentsOverview(Metric metric, List<Leaderboard> shown)
    {
        var title = shown.Count < leaderboards.Count ? $"The first {shown.Count} environments" : OverviewTitle;
        var dots = PolicyTraces(Marks.Dots, policy =>
            shown.Select((leaderboard, row) => Dot(metric, leaderboard.Cells[policy], y: row + OffsetInRow(policy))));
        return new Chart(OverviewFile, title, metric.AxisLabel, "Environment", dots)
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

    private Trace OverTime(Cell cell, Curve curve)
    {
        var criticalValue = Estimate.Reach95(cell.Trials);
        return new Trace(
            cell.Policy,
            palette[cell.Policy],
            [.. curve.Steps.Zip(curve.Values, (step, value) => (step, value.Mean, criticalValue * value.Se))]);
    }

    // Long names lose the words that they all share, to leave room for those that tell them apart.
    private static List<string> WithoutSharedWords(List<string> names)
    {
        var shared = names.Select(name => name.Split(' ').AsEnumerable()).Aggregate(Enumerable.Intersect).ToHashSet();
        var rests = names.ConvertAll(name => string.Join(' ', name.Split(' ').Where(word => !shared.Contains(word))));
        return names.Max(name => name.Length) > MaxFullNameLength && !rests.Contains("") ? rests : names;
    }

    // The swept field, if the environments all come from one sweep of one field over numbers.
    private string? SweptField() =>
        leaderboards is [{ Cells: [{ Sweep: { Count: 1 } sweep }, ..] } first, _, ..]
        && sweep.Keys.Single() is var field
        && leaderboards.All(leaderboard =>
            leaderboard.Cells[0].Sweep.Count == 1
            && leaderboard.Cells[0].Sweep.GetValueOrDefault(field)?.GetValueKind() == JsonValueKind.Number
            && leaderboard.Environment.StartsWith(
                first.Environment[..(first.Environment.LastIndexOf('=') + 1)],
                StringComparison.Ordinal))
            ? field
            : null;

    [GeneratedRegex("[^A-Za-z0-9.]+")]
    private static partial Regex Unsafe();
}
