using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>How the policies fared in one environment.</summary>
/// <param name="Cells">A cell for each policy, in the experiment's order.</param>
/// <param name="Gaps">Each policy's paired difference from the best, by name. The best has none.</param>
internal sealed record Leaderboard(IReadOnlyList<Cell> Cells, IReadOnlyDictionary<string, Comparison> Gaps)
{
    public string Environment => Cells[0].Environment;

    /// <summary>The environment's name, with a note if lower rewards are better.</summary>
    public string Title => Environment + Cells[0].Goal.Remark();

    /// <summary>The cells from the best down.</summary>
    public IEnumerable<Cell> Ranked =>
        Cells.OrderBy(cell => Gaps.TryGetValue(cell.Policy, out var gap) ? Math.Abs(gap.Mean) : -1);

    /// <summary>The policy that clearly beat all others, if one did.</summary>
    public string? Winner => Gaps.Values.All(gap => Math.Abs(gap.Mean) > Estimate.Reach95(Cells[0].Trials) * gap.Se)
        ? Ranked.First().Policy
        : null;

    public Cell this[string policy] => Cells.First(cell => cell.Policy == policy);

    /// <summary>The number that a sweep gave a field.</summary>
    public double Swept(string field) => Cells[0].Sweep[field]!.GetValue<double>();

    public static IReadOnlyList<Leaderboard> Of(ExperimentResult result)
    {
        var gaps = result.Comparisons.ToLookup(gap => gap.Environment);
        return
        [
            .. result.Cells.GroupBy(cell => cell.Environment)
                .Select(cells => new Leaderboard([.. cells], gaps[cells.Key].ToDictionary(gap => gap.Policy))),
        ];
    }

    /// <summary>The policies from the best down, with those of the metrics that were measured.</summary>
    public TextTable Table(IEnumerable<Metric> metrics)
    {
        var measured = metrics.Where(metric => metric.Of(Cells[0]) is not null).ToList();
        var criticalValue = Estimate.Reach95(Cells[0].Trials);
        var cells = Ranked.ToList();
        List<(string Label, IReadOnlyList<string> Texts)> columns = [("Policy", [.. cells.Select(cell => cell.Policy)])];
        foreach (var metric in measured)
            columns.Add((metric.Label, Numbers.Column([.. cells.Select(cell => metric.Of(cell)!.Value)], criticalValue)));
        if (cells.Count > 1)
        {
            var gaps = cells.Skip(1).Select(cell => new Estimate(Gaps[cell.Policy].Mean, Gaps[cell.Policy].Se));
            columns.Insert(
                measured.Contains(Metric.Reward) ? 2 : 1,
                ("Gap to the best", ["best", .. Numbers.Column([.. gaps], criticalValue)]));
        }

        return new TextTable(
            [.. columns.Select(column => column.Label)],
            [.. cells.Select((_, row) => columns.Select(column => column.Texts[row]).ToList())]);
    }

    /// <summary>The size of the cells, in words.</summary>
    public string Size => $"{Numbers.Count(Cells[0].Trials, "trial")} of {Numbers.Count(Cells[0].Horizon, "step")}";
}
