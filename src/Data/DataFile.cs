using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>
/// A file of past rewards, read in whatever shape it has. It holds a <see cref="Table"/> or a <see cref="Log"/>.
/// </summary>
/// <param name="Input">How it was read.</param>
internal sealed record DataFile(InputSummary Input)
{
    /// <summary>The rewards of a table, wide or long. It is null for <see cref="DataUse.Evaluate"/>.</summary>
    public RewardTable? Table { get; init; }

    /// <summary>The rows of a log or of totals. For <see cref="DataUse.Replay"/> they can only be totals.</summary>
    public PlayLog? Log { get; init; }

    /// <summary>When the steps were. A step is a row of the table or the log, or a period of totals.</summary>
    public StepTimes Times { get; init; }

    /// <summary>How many rows <c>--skip-bad-rows</c> skipped. They are among <see cref="InputSummary.LeftOut"/>.</summary>
    public int Skipped { get; init; }

    /// <summary>
    /// Whether the order of the steps says nothing about time, as in a log that is sorted by its rewards. No drift can then be
    /// claimed. A notice has said so.
    /// </summary>
    public bool IsUnordered { get; init; }

    /// <summary>
    /// Whether the rewards' column is named like a cost or a delay. Unless the goal was to minimize, a notice has said so.
    /// </summary>
    public bool LooksLikeCost { get; init; }

    /// <summary>
    /// Whether the mean rewards are rates, which read best as percentages: each play earned 0 or 1, or the file gave percentages.
    /// They are held as fractions: 2% is 0.02.
    /// </summary>
    public bool HasRates { get; init; }

    /// <param name="path">The file, which may be a pipe.</param>
    /// <param name="options">What it is for, and what the user has said about it.</param>
    /// <param name="notice">Told of whatever was assumed or left out, but not of <see cref="InputSummary.Line"/>.</param>
    /// <exception cref="BadInputException">
    /// The file is wrong, can be read in two ways, or has a shape unfit for its use.
    /// </exception>
    public static DataFile Read(string path, ReadOptions options, Action<string> notice)
    {
        try
        {
            using var sheet = new Sheet(path, options, notice);
            return new ShapeSearch(sheet).Read();
        }
        catch (OutOfMemoryException)
        {
            throw BadInputException.InFile(path, RowLimit.TooLarge(options.Memory));
        }
    }

    /// <summary>The table, or the totals as a table with a row for each period.</summary>
    public RewardTable ToTable()
    {
        if (Table is not null)
            return Table;
        var totals = new RewardHistory(Log!);
        return TableTotals.Of(new PeriodTotals(totals, [.. Enumerable.Range(0, totals.Steps + 1)]));
    }
}
