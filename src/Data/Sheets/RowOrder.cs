using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Puts a sheet's rows in order of time.</summary>
internal static class RowOrder
{
    private const string TimeOptionHint = "--time takes another column, or none.";

    /// <summary>The rows from the earliest to the latest, or null if they are to keep their order.</summary>
    /// <param name="sheet">The sheet, read to its end.</param>
    /// <param name="columns">Its time columns, from the coarsest to the finest.</param>
    /// <param name="notice">Told of any change of order.</param>
    public static int[]? Of(Sheet sheet, IReadOnlyList<TimeColumn> columns, Action<string> notice)
    {
        if (columns.Count == 0)
            return null;
        var name = $"{sheet.Path}, column '{Spelling.Shorten(columns[0].Name)}'";
        var keys = columns.Select(column => column.Times(exact: false))
            .TakeWhile(times => times is not null)
            .Select(times => times!)
            .ToArray();
        if (keys.Length == 0 || (keys.Length < columns.Count && !columns[0].HasDates))
        {
            notice(
                $"{sheet.Path}, column '{Spelling.Shorten(columns[keys.Length].Name)}': "
                + "these are no dates or numbers, so the rows keep their order.");
            return null;
        }

        var rows = Enumerable.Range(0, keys[0].Count);
        var direction = Direction(keys[0].Count, Compare);
        if (direction > 0)
            return null;
        if (direction < 0)
        {
            notice($"{name}: the rows stand newest first, and were reversed.");
            return [.. rows.Reverse()];
        }

        // Small numbers out of order may be hours that repeat each day, or an arm with a name such as "day".
        if (!columns[0].HasDates && keys[0].Max() < TimeColumn.SmallestUnixTime)
        {
            if (!keys[0].All(double.IsInteger))
            {
                throw BadInputException.InFile(
                    name,
                    "this is named like a time, but is in no order. If it is none, give --time none; or else sort the rows.");
            }

            if (keys.Length == 1 && keys[0].Distinct().Count() < keys[0].Count)
            {
                notice($"{name}: its numbers come round again, so the rows keep their order. {TimeOptionHint}");
                return null;
            }
        }

        notice($"{name}: the rows were out of order, and were sorted by time. {TimeOptionHint}");
        return [.. rows.Order(Comparer<int>.Create(Compare))];

        int Compare(int first, int second)
        {
            foreach (var times in keys)
            {
                if (times[first] != times[second])
                    return times[first].CompareTo(times[second]);
            }

            return 0;
        }
    }

    /// <summary>1 if the rows never go back in time, -1 if they never go forward, and otherwise 0.</summary>
    public static int Direction(int rows, Comparison<int> compare)
    {
        var rises = false;
        var falls = false;
        for (var row = 1; row < rows; row++)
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
