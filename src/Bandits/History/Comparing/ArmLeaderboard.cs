namespace PsOrleans.Bandits;

/// <summary>How another arm fared against the top arm.</summary>
/// <param name="Arm">Its index.</param>
/// <param name="Lead">By how much the top arm is better, or null if the two never ran at the same time.</param>
internal readonly record struct Rival(int Arm, Gap? Lead)
{
    public bool IsBeaten => Lead?.InHalfWidths > 1;
}

/// <summary>How the arms rank over a range of periods.</summary>
/// <param name="From">The first period.</param>
/// <param name="To">The period after the last.</param>
/// <param name="TopArm">The arm that clearly beats the most others, and is clearly beaten by none.</param>
/// <param name="Rivals">The other arms that ran then: those that it never met, and then the rest from the closest on.</param>
internal sealed record ArmLeaderboard(int From, int To, int TopArm, IReadOnlyList<Rival> Rivals)
{
    /// <summary>
    /// Whether the top arm is the best. Among any number of equal arms, the top arm passes a two-sided test against its closest
    /// rival no more often than that test's level, so no correction for their number is needed.
    /// </summary>
    public bool IsClear => Rivals.Count > 0 && Rivals.All(rival => rival.IsBeaten);
}
