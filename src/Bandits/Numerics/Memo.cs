namespace PsOrleans.Bandits;

/// <summary>
/// Keeps what beliefs prepare at some cost, since every shard makes its beliefs anew. Values depend on their keys alone,
/// so forgetting them all when they grow too large costs only time.
/// </summary>
internal static class Memo
{
    private const long MaxDoubles = 1 << 26;

    private static readonly Dictionary<object, Lazy<object>> Values = [];
    private static long _doubles;

    /// <param name="key">Compared by value.</param>
    /// <param name="doubles">The value's size.</param>
    /// <param name="make">Runs once, however many threads ask.</param>
    public static T Get<T>(object key, long doubles, Func<T> make)
        where T : class
    {
        Lazy<object>? value;
        lock (Values)
        {
            if (!Values.TryGetValue(key, out value))
            {
                if ((_doubles += doubles) > MaxDoubles)
                {
                    Values.Clear();
                    _doubles = doubles;
                }

                Values[key] = value = new Lazy<object>(make);
            }
        }

        return (T)value.Value;
    }
}
