using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Refuses a bad row, or skips and counts it if the user has asked for that.</summary>
internal sealed class BadRows(Sheet sheet, bool areSkipped)
{
    public int Count { get; private set; }

    /// <param name="column">The current row's bad cell.</param>
    /// <param name="cause">What is wrong with it, without a full stop.</param>
    public void SkipOrThrow(int column, string cause)
    {
        if (!areSkipped)
            throw sheet.Error(sheet.Line, column, $"{cause}. Fix it, or give --skip-bad-rows to skip and count such rows.");
        Count++;
    }

    public void Report(Action<string> notice)
    {
        if (Count > 0)
            notice($"{sheet.Path}: skipped {Numbers.Count(Count, "bad row")}.");
    }
}
