using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>How the policies fared in one environment.</summary>
/// <param name="Cells">A cell for each policy, in the experiment's order.</param>
/// <param name="Gaps">Each policy's paired difference from the best, by name. The best has none.</param>
internal sealed record Standing(IReadOnlyList<Cell> Cells, IReadOnlyDictionary<string, Comparison> Gaps)
{
    public string Environment => Cells[0].Environment;

    /// <summary>The environment's name, with a warning if it turns the usual reading upside down.</summary>
    public string Title => Cells[0].Goal == Goal.Minimize ? $"{Environment} (lower is better)" : Environment;

    /// <summary>The cells from the best down.</summary>
    public IEnumerable<Cell> Ranked =>
        Cells.OrderBy(cell => Gaps.TryGetValue(cell.Policy, out var gap) ? Math.Abs(gap.Mean) : -1);

    public Cell this[string policy] => Cells.First(cell => cell.Policy == policy);

    /// <summary>The number that a sweep gave a field.</summary>
    public double Swept(string field) => Cells[0].Sweep[field]!.GetValue<double>();

    public static IReadOnlyList<Standing> Of(ExperimentResult result)
    {
        var gaps = result.Comparisons.ToLookup(gap => gap.Environment);
        return
        [
            .. result.Cells.GroupBy(cell => cell.Environment)
                .Select(cells => new Standing([.. cells], gaps[cells.Key].ToDictionary(gap => gap.Policy))),
        ];
    }

    /// <summary>The policies from the best down, with those of the figures that were measured.</summary>
    public TextTable Table(IEnumerable<Figure> figures)
    {
        var measured = figures.Where(figure => figure.Of(Cells[0]) is not null).ToList();
        var reach = Estimate.Reach95(Cells[0].Trials);
        var cells = Ranked.ToList();
        List<(string Label, IReadOnlyList<string> Texts)> columns = [("Policy", [.. cells.Select(cell => cell.Policy)])];
        columns.AddRange(
            measured.Select(figure => (figure.Label, Numbers.Column([.. cells.Select(cell => figure.Of(cell)!.Value)], reach))));
        if (cells.Count > 1)
        {
            var gaps = cells.Skip(1).Select(cell => new Estimate(Gaps[cell.Policy].Mean, Gaps[cell.Policy].Se));
            columns.Insert(
                measured.Contains(Figure.Reward) ? 2 : 1,
                ("Gap to the best", ["best", .. Numbers.Column([.. gaps], reach)]));
        }

        return new TextTable(
            [.. columns.Select(column => column.Label)],
            [.. cells.Select((_, row) => columns.Select(column => column.Texts[row]).ToList())]);
    }

    /// <summary>The size of the cells, in words.</summary>
    public string Size => $"{Numbers.Count(Cells[0].Trials, "trial")} of {Numbers.Count(Cells[0].Horizon, "step")}";
}

/// <summary>A table ready to show. Its first columns are text, and the others numbers.</summary>
internal sealed record TextTable(IReadOnlyList<string> Header, IReadOnlyList<IReadOnlyList<string>> Rows, int TextColumns = 1)
{
    public TextTable Transposed()
    {
        var lines = Header.Select((label, column) => Rows.Select(row => row[column]).Prepend(label).ToList()).ToList();
        return new TextTable(lines[0], lines[1..]);
    }
}
