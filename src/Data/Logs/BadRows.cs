using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Refuses a bad row, or skips and counts it if the user has asked for that.</summary>
internal sealed class BadRows(Sheet sheet)
{
    public int Count { get; private set; }

    /// <param name="column">The current row's bad cell.</param>
    /// <param name="cause">What is wrong with it, without a full stop.</param>
    public void SkipOrThrow(int column, string cause)
    {
        if (!sheet.Options.SkipsBadRows)
            throw sheet.CellError(column, $"{cause}. Fix it, or give --skip-bad-rows to skip and count such rows.");
        Count++;
    }

    public void Report()
    {
        if (Count > 0)
            sheet.Notice($"skipped {Numbers.Count(Count, "bad row")}.");
    }
}
