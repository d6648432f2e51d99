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
    /// <param name="notice">Told of any change of order.</param>
    public static int[]? Of(Sheet sheet, Timeline timeline, int rows, Action<string> notice)
    {
        if (timeline.Columns is not [var first, ..] columns)
            return null;
        if (!first.HasDates && columns.FirstOrDefault(column => !column.IsReadable) is { } words)
        {
            notice($"{sheet.Path}, column {sheet.Quote(words.Index)}: "
                + "these are no dates or numbers, so the rows keep their order.");
            return null;
        }

        var name = $"{sheet.Path}, column {sheet.Quote(first.Index)}";
        var direction = timeline.Direction;
        if (direction > 0)
            return null;
        if (direction < 0)
        {
            notice($"{name}: the rows stand newest first, and were reversed.");
            return [.. Enumerable.Range(0, rows).Reverse()];
        }

        // Small numbers out of order may be hours that repeat each day, or an arm with a name such as "day".
        var times = first.Times(exact: false);
        if (!first.HasDates && times.Max() < TimeColumn.SmallestUnixTime)
        {
            if (!times.All(double.IsInteger))
            {
                throw BadInputException.InFile(
                    name,
                    "this is named like a time, but is in no order. If it is none, give --time none; or else sort the rows.");
            }

            if (columns.Count == 1 && times.Distinct().Count() < times.Count)
            {
                notice($"{name}: its numbers come round again, so the rows keep their order. {TimeOptionHint}");
                return null;
            }
        }

        notice($"{name}: the rows were out of order, and were sorted by time. {TimeOptionHint}");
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
