using System.Text.Json;
using System.Text.RegularExpressions;
using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>Chooses the plots of an experiment.</summary>
internal sealed partial class ExperimentCharts(IReadOnlyList<Standing> standings, Palette palette)
{
    // Past these counts a plot cannot be read or a page grows too long. The CSV files hold everything.
    public const int MaxPolicies = 20;
    public const int MaxWithCurves = 16;
    private const int MaxInOverview = 40;
    private const int MaxDots = 130;

    /// <summary>Every policy's final figure in every environment.</summary>
    public Chart? Overview()
    {
        var shown = standings.Take(Math.Min(MaxInOverview, MaxDots / Math.Min(standings[0].Cells.Count, MaxPolicies)))
            .ToList();
        var figure = Figure.All.FirstOrDefault(figure => shown.All(standing => figure.Of(standing.Cells[0]) is not null));
        if (figure is null)
            return null;

        var policies = Math.Min(shown[0].Cells.Count, MaxPolicies);
        var title = shown.Count < standings.Count ? $"The first {shown.Count} environments" : "All policies, with 95% intervals";
        if (SweptNumber() is { } swept)
        {
            double At(Standing standing) => standing.Swept(swept);
            var lines = Traces(Marks.JoinedDots, policy => standings.OrderBy(At).Select(
                standing => (At(standing), figure.Of(standing.Cells[policy])!.Value.Mean, figure.Reach(standing.Cells[policy]))));
            var lower = figure == Figure.Reward && shown[0].Cells[0].Goal == Goal.Minimize ? " (lower is better)" : "";
            return new Chart("overview", "All policies, with 95% intervals", swept, figure.AxisLabel + lower, lines)
            {
                IsLogX = standings.Min(At) > 0 && standings.Max(At) >= 100 * standings.Min(At),
            };
        }

        // A lone environment gets a row for each policy.
        var lone = shown.Count == 1;
        var traces = Traces(Marks.Dots, policy => shown.Select((standing, row) => (
            figure.Of(standing.Cells[policy])!.Value.Mean,
            lone ? policy : row + (0.6 * (((policy + 0.5) / policies) - 0.5)),
            figure.Reach(standing.Cells[policy]))));
        return new Chart(
            "overview",
            lone ? $"{shown[0].Title}, with 95% intervals" : title,
            figure.AxisLabel,
            lone ? "Policy" : "Environment",
            traces)
        {
            Rows = [.. lone ? traces.Select(trace => trace.Label) : Differences([.. shown.Select(standing => standing.Title)])],
            HasLegend = !lone,
        };

        List<Trace> Traces(Marks marks, Func<int, IEnumerable<(double, double, double)>> points) =>
            [
                .. shown[0]
                    .Cells.Take(policies)
                    .Select((cell, policy) => new Trace(cell.Policy, palette[cell.Policy], [.. points(policy)], marks)),
            ];
    }

    /// <summary>An environment's figures over time.</summary>
    public IEnumerable<Chart> Curves(int environment)
    {
        var standing = standings[environment];
        var cell = standing.Cells[0];
        Figure?[] figures =
        [
            Figure.Reward,
            Figure.MainRegret(cell),
            Figure.Exploration,
            cell.Share?.Count == 2 ? Figure.Share(cell.Share.Keys.Last()) : null,
        ];
        return
            from figure in figures
            where figure?.CurveOf(cell) is not null
            select OverTime($"{Slug(environment, standing.Environment)}-{figure.Measure.Split('.')[0]}", standing, figure);
    }

    /// <summary>For each policy, the share of its plays that each of the most played arms had, stretch by stretch.</summary>
    public IEnumerable<Chart> Choices(int environment)
    {
        var cells = standings[environment].Cells;
        var arms = (cells[0].Share?.Keys ?? [])
            .OrderByDescending(arm => cells.Sum(cell => cell.Share![arm].Mean))
            .Take(Palette.ArmPens)
            .ToList();
        return from cell in cells.Take(MaxPolicies).Index()
               where arms.Count > 1 && Figure.Share(arms[0]).CurveOf(cell.Item) is not null
               select new Chart(
                   $"choices-{Slug(cell.Index, cell.Item.Policy)}",
                   $"What {cell.Item.Policy} chose",
                   "Steps",
                   "Share of recent plays",
                   [.. arms.Select((arm, place) => Recent(arm, Palette.OfArm(place), Figure.Share(arm).CurveOf(cell.Item)!))])
               {
                   Top = 1.03,
               };
    }

    /// <summary>A curve's average over each stretch between its points.</summary>
    public static Trace Recent(string label, Pen pen, Curve curve) =>
        new(label, pen, [.. curve.Steps.Select((step, point) => ((double)step, curve.Recent(point), 0.0))]);

    /// <summary>A part of a file's name, from a name of the user's and its place, which keeps it distinct.</summary>
    public static string Slug(int place, string name)
    {
        var slug = $"{place + 1:00}-{Unsafe().Replace(name, "-").Trim('-')}";
        return slug[..Math.Min(slug.Length, 60)].TrimEnd('-');
    }

    public Chart OverTime(string file, Standing standing, Figure figure) => new(
        file,
        standing.Title,
        "Steps",
        $"{figure.AxisLabel}, average so far",
        [.. standing.Cells.Take(MaxPolicies).Select(cell => OverTime(cell, figure.CurveOf(cell)!))]);

    private Trace OverTime(Cell cell, Curve curve)
    {
        var reach = Estimate.Reach95(cell.Trials);
        return new Trace(
            cell.Policy,
            palette[cell.Policy],
            [.. curve.Steps.Zip(curve.Values, (step, value) => (step, value.Mean, reach * value.Se))]);
    }

    // Long names lose the words that they all share, to leave room for those that tell them apart.
    private static List<string> Differences(List<string> names)
    {
        var shared = names.Select(name => name.Split(' ').AsEnumerable()).Aggregate(Enumerable.Intersect).ToHashSet();
        var rests = names.ConvertAll(name => string.Join(' ', name.Split(' ').Where(word => !shared.Contains(word))));
        return names.Max(name => name.Length) > 40 && !rests.Contains("") ? rests : names;
    }

    // The field of which all the environments are one sweep, if its values are numbers.
    private string? SweptNumber() =>
        standings is [{ Cells: [{ Sweep: { Count: 1 } sweep }, ..] } first, _, ..]
        && sweep.Keys.Single() is var field
        && standings.All(standing =>
            standing.Cells[0].Sweep.Count == 1
            && standing.Cells[0].Sweep.GetValueOrDefault(field)?.GetValueKind() == JsonValueKind.Number
            && standing.Environment.StartsWith(
                first.Environment[..(first.Environment.LastIndexOf('=') + 1)],
                StringComparison.Ordinal))
            ? field
            : null;

    [GeneratedRegex("[^A-Za-z0-9.]+")]
    private static partial Regex Unsafe();
}
