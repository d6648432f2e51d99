namespace PsOrleans.Silo;

/// <summary>Reads rows of unknown size, up to a count or a few megabytes, whichever comes first.</summary>
internal static class PagedRead
{
    private const long Bytes = 4 << 20;
    private const int Growth = 16;

    /// <summary>
    /// PostgreSQL sends every row that is asked for, so each query asks for as many as the ones before suggest will fit.
    /// </summary>
    /// <param name="limit">The most rows.</param>
    /// <param name="size">A row's size in bytes.</param>
    /// <param name="query">Gives up to so many rows that follow those read so far.</param>
    public static List<T> Of<T>(int limit, Func<T, int> size, Func<List<T>, int, List<T>> query)
    {
        var (rows, bytes) = (new List<T>(), 1L);
        for (var wanted = Math.Min(limit, Growth); wanted > 0;)
        {
            var more = query(rows, wanted);
            rows.AddRange(more);
            bytes += more.Sum(row => (long)size(row));
            var fit = Math.Clamp((Bytes - bytes) * rows.Count / bytes, 0, Growth * rows.Count);
            wanted = more.Count < wanted ? 0 : (int)Math.Min(fit, limit - rows.Count);
        }

        return rows;
    }
}
