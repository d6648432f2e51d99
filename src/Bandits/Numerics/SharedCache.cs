namespace PsOrleans.Bandits;

/// <summary>
/// The process-wide cache of values that beliefs take long to prepare, since every shard creates new beliefs. A value depends
/// only on its key, so evicting one costs only time.
/// </summary>
internal static class SharedCache
{
    private const long MaxDoubles = 1 << 26;

    private static readonly FifoCache Cache = new(MaxDoubles);

    /// <param name="key">Compared by value.</param>
    /// <param name="doubles">The value's size.</param>
    /// <param name="make">Runs once, however many threads ask.</param>
    public static T Get<T>(object key, long doubles, Func<T> make)
        where T : class => (T)Cache.GetOrAdd(key, doubles, make);
}
