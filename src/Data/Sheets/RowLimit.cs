using PsOrleans.Bandits;
using static System.FormattableString;

namespace PsOrleans.Data;

/// <summary>How many rows a file may have: no more values than the limit, and no more than fit in memory.</summary>
/// <param name="valuesPerRow">The rewards in a row.</param>
/// <param name="bytesPerRow">The memory that a row takes, once it is read and worked on.</param>
/// <param name="memory">The bytes that the process may use.</param>
internal sealed class RowLimit(int valuesPerRow, long bytesPerRow, long memory)
{
    // After one in so many of the rows that are allowed, it counts the file's rows to see whether they will pass the limit.
    private const int LookAheadDivisor = 100;

    // A count ahead may be out by a little, where some rows take several lines.
    private const double CountMargin = 1.001;

    private readonly long _maxRows = Math.Min(Limits.TableValues / Math.Max(1, valuesPerRow), memory / Math.Max(1, bytesPerRow));

    public static string TooLarge(long memory) =>
        Invariant($"the file is too large for the {memory / 1e9:0.#} GB of memory that this process may use. ")
        + "Use fewer rows or columns, sum the plays into totals, or give it more memory.";

    /// <summary>Why so many rows are refused, or null if they are not.</summary>
    public string? Problem(long rows)
    {
        if (rows <= _maxRows)
            return null;
        return rows * valuesPerRow > Limits.TableValues
            ? "the file has more values than the limit of 100,000,000. Use fewer rows or columns."
            : TooLarge(memory) + Invariant($" The limit here is {_maxRows:N0} rows.");
    }

    /// <param name="sheet">The sheet, at a new row.</param>
    /// <param name="source">Its source, if all of its rows are kept.</param>
    public void Check(Sheet sheet, RowSource? source)
    {
        long rows = sheet.Rows;
        if (rows == 1 + (_maxRows / LookAheadDivisor) && source?.CountRows(_maxRows) is { } all)
            rows = Math.Max(rows, (long)(all / CountMargin));
        if (rows > _maxRows)
            throw sheet.Error(Problem(rows)!);
    }
}
