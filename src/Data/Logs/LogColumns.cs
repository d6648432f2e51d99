namespace PsOrleans.Data;

/// <summary>Where a log or a long table keeps its arms and rewards.</summary>
/// <param name="Arm">The column of arms.</param>
/// <param name="Reward">The column of rewards.</param>
/// <param name="PossibleCounts">Columns that are named like counts of plays, though the rows seem to be single ones.</param>
internal sealed record LogColumns(int Arm, int Reward, IReadOnlyList<int> PossibleCounts);
