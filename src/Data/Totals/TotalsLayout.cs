namespace PsOrleans.Data;

/// <summary>The columns that hold one total.</summary>
/// <param name="Arm">Its arm, or null if a column names it in each row.</param>
/// <param name="Count">How many plays there were.</param>
/// <param name="Reward">Their sum or their mean.</param>
/// <param name="Spread">Their standard deviation, variance or sum of squares.</param>
internal sealed record TotalColumns(string? Arm, int Count, int Reward, int? Spread);

/// <summary>Where a sheet keeps its totals.</summary>
/// <param name="Arms">The totals in each row: one where the arm has a column, and otherwise one for each arm.</param>
/// <param name="RewardKind">What the rewards are.</param>
internal sealed record TotalsLayout(IReadOnlyList<TotalColumns> Arms, Meaning RewardKind)
{
    public int? ArmColumn { get; init; }

    public Meaning SpreadKind { get; init; }

    /// <summary>Whether the counts are of failures, to which the successes must be added.</summary>
    public bool CountsFailures { get; init; }

    public bool HasSpreads => SpreadKind != Meaning.Unknown;

    public IEnumerable<int> Columns =>
        Arms.SelectMany(arm => new[] { ArmColumn, arm.Count, arm.Reward, arm.Spread }).OfType<int>();
}
