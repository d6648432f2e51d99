using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using PsOrleans.Bandits;
using PsOrleans.Data;

namespace PsOrleans.Reports;

/// <summary>Writes summary.csv and curves.csv, which docs/reference/results.md describes.</summary>
internal static class ResultCsv
{
    public static void WriteSummary(Stream output, IReadOnlyList<Leaderboard> leaderboards)
    {
        var swept = leaderboards.SelectMany(leaderboard => leaderboard.Cells[0].Sweep.Keys).Distinct().ToList();
        var metrics = Metric.All.Select(metric => metric.Measure.Replace('.', '_'))
            .SelectMany(name => new[] { name, $"{name}_se" });
        string[] header =
            ["environment", "policy", "goal", "horizon", "trials", .. metrics, "best", "difference", "difference_se", .. swept];
        var sweptInPolicies = leaderboards[0].Cells.SelectMany(cell => cell.PolicySweep?.Values ?? [])
            .Select(value => value.Path)
            .Distinct()
            .ToList();
        Write(
            output,
            [.. header, .. sweptInPolicies.Select(field => header.Contains(field) ? $"policy.{field}" : field)],
            from leaderboard in leaderboards
            from cell in leaderboard.Cells
            let gap = leaderboard.Gaps.GetValueOrDefault(cell.Policy)
            select (object?[])
            [
                cell.Environment, cell.Policy, Key.Word($"{cell.Goal}"), cell.Horizon, cell.Trials,
                .. Metric.All.Select(metric => metric.Of(cell)).SelectMany(value => new[] { value?.Mean, value?.Se }),
                gap?.Against ?? cell.Policy, gap?.Mean ?? 0, gap?.Se ?? 0,
                .. swept.Select(field => cell.Sweep.GetValueOrDefault(field)?.ToString()),
                .. sweptInPolicies.Select(field => Text(cell.PolicySweep?[field])),
            ]);
    }

    public static void WriteCurves(Stream output, IReadOnlyList<Cell> cells) =>
        Write(
            output,
            ["environment", "policy", "measure", "arm", "step", "mean", "se", "recent"],
            from cell in cells
            from curve in cell.Curves
            from point in Enumerable.Range(0, curve.Steps.Count)
            let value = curve.Values[point]
            select new object?[]
            {
                cell.Environment,
                cell.Policy,
                curve.Measure,
                curve.Arm,
                curve.Steps[point],
                value.Mean,
                value.Se,
                curve.Recent(point),
            });

    private static string? Text(JsonNode? value) => value is JsonValue ? value.ToString() : value?.ToJsonString();

    private static void Write(Stream output, object?[] header, IEnumerable<object?[]> rows)
    {
        using var text = new StreamWriter(output, new UTF8Encoding(false), leaveOpen: true);
        foreach (var row in rows.Prepend(header))
            text.Write($"{string.Join(',', row.Select(Cell))}\n");
    }

    private static string? Cell(object? value) => value switch
    {
        string name => CsvText.Cell(name),
        double.NaN => "",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };
}
