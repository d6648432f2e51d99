using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Puts a sheet's rows in order of time.</summary>
internal static class RowOrder
{
    private const string TimeOptionHint = "--time takes another column, or none.";

    /// <summary>The rows from the earliest to the latest, or null if they are to keep their order.</summary>
    /// <param name="sheet">The sheet, read to its end.</param>
    /// <param name="timeline">Its times.</param>
    /// <param name="rows">How many rows have times.</param>
    public static int[]? Of(Sheet sheet, Timeline timeline, int rows)
    {
        if (timeline.Columns is not [var first, ..] columns)
            return null;
        if (!first.HasDates && columns.FirstOrDefault(column => !column.IsReadable) is { } words)
        {
            sheet.ColumnNotice(words.Index, "these are not dates or numbers, so the rows keep their order.");
            return null;
        }

        var direction = timeline.Direction;
        if (direction > 0)
            return null;
        if (direction < 0)
        {
            sheet.ColumnNotice(first.Index, "the rows are newest first, and were reversed.");
            return [.. Enumerable.Range(0, rows).Reverse()];
        }

        // Small numbers out of order may be hours that repeat each day, or an arm with a name such as "day".
        var times = first.Times(needsGaps: false);
        if (!first.HasDates && times.Max() < NumericDates.MinUnixTime)
        {
            if (!times.All(double.IsInteger))
            {
                throw BadInputException.InFile(
                    $"{sheet.Path}, column {sheet.Quote(first.Index)}",
                    "this is named like a time, but is in no order. "
                    + "If it is not a time, give --time none. Otherwise sort the rows.");
            }

            if (columns.Count == 1 && times.Distinct().Count() < times.Count)
            {
                sheet.ColumnNotice(first.Index, $"its numbers repeat, so the rows keep their order. {TimeOptionHint}");
                return null;
            }
        }

        sheet.ColumnNotice(first.Index, $"the rows were out of order, and were sorted by time. {TimeOptionHint}");
        return timeline.Sorted;
    }

    /// <summary>1 if the rows never go back in time, -1 if they never go forward, and otherwise 0.</summary>
    public static int Direction(int rows, Comparison<int> compare)
    {
        var rises = false;
        var falls = false;
        for (var row = 1; row < rows && !(rises && falls); row++)
        {
            var step = compare(row, row - 1);
            rises |= step > 0;
            falls |= step < 0;
        }

        if (!falls)
            return 1;
        return rises ? 0 : -1;
    }
}
