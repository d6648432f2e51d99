namespace PsOrleans.Data;

/// <summary>
/// The columns that the user has named. What is null is found from the file, and "none" says that there is none.
/// </summary>
/// <param name="Arm">Names an arm in each row. With "none", each column of numbers is an arm.</param>
/// <param name="Reward">A play's reward, or the sum of a row's plays.</param>
/// <param name="Probability">A column, a number for every row, or "even".</param>
/// <param name="Count">How many plays a row sums.</param>
/// <param name="Rate">The mean reward of a row's plays, in place of their sum.</param>
/// <param name="Weight">How many plays like it a row of a sampled log stands for.</param>
/// <param name="Context">The columns that are context. An item may list several, separated by commas.</param>
internal sealed record ColumnNames(
    string? Arm = null,
    string? Reward = null,
    string? Probability = null,
    string? Count = null,
    string? Rate = null,
    string? Weight = null,
    IReadOnlyList<string>? Context = null)
{
    /// <summary>Whether a column is named that only a file with an arm in each row has.</summary>
    public bool NamesRowColumns => (Reward ?? Probability ?? Rate ?? Weight) is not null || Count is not (null or "none");

    public string? RewardOrRate => Rate ?? Reward;

    /// <summary>The option that gave <see cref="RewardOrRate"/>.</summary>
    public string RewardOption => Rate is null ? "--reward" : "--rate";
}
