namespace PsOrleans.Silo;

/// <summary>Reads rows of unknown size, up to a count or a few megabytes, whichever comes first.</summary>
internal static class PagedRead
{
    private const long MaxBytes = 4 << 20;
    private const int RowsInFirstQuery = 16;

    // A query asks for at most this many times the rows read so far.
    private const int MaxGrowth = 16;

    /// <summary>
    /// PostgreSQL sends every row that is asked for, so each query asks for as many as the ones before suggest will fit.
    /// </summary>
    /// <param name="limit">The most rows.</param>
    /// <param name="size">A row's size in bytes.</param>
    /// <param name="query">Gives up to so many rows that follow those read so far.</param>
    public static List<T> Of<T>(int limit, Func<T, int> size, Func<List<T>, int, List<T>> query)
    {
        List<T> rows = [];
        var bytes = 1L; // Never 0, since it is a divisor.
        var wanted = Math.Min(limit, RowsInFirstQuery);
        while (wanted > 0)
        {
            var more = query(rows, wanted);
            rows.AddRange(more);
            if (more.Count < wanted)
                break;
            bytes += more.Sum(row => (long)size(row));
            var rowsThatFit = Math.Clamp((MaxBytes - bytes) * rows.Count / bytes, 0, MaxGrowth * rows.Count);
            wanted = (int)Math.Min(rowsThatFit, limit - rows.Count);
        }

        return rows;
    }
}
