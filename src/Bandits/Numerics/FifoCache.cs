namespace PsOrleans.Bandits;

/// <summary>A thread-safe cache that evicts its oldest values first.</summary>
/// <param name="capacity">The total size to keep. The newest value is kept even if it is larger.</param>
internal sealed class FifoCache(long capacity)
{
    private readonly Lock _lock = new();
    private readonly Dictionary<object, Lazy<object>> _values = [];
    private readonly Queue<(object Key, long Size)> _oldestFirst = [];
    private long _size;

    /// <summary>The value is made outside the lock, so only the callers that want the same key wait for it.</summary>
    public object GetOrAdd(object key, long size, Func<object> make) => Entry(key, size, make).Value;

    private Lazy<object> Entry(object key, long size, Func<object> make)
    {
        lock (_lock)
        {
            if (_values.TryGetValue(key, out var known))
                return known;

            _size += size;
            while (_size > capacity && _oldestFirst.TryDequeue(out var oldest))
            {
                _values.Remove(oldest.Key);
                _size -= oldest.Size;
            }

            var value = new Lazy<object>(make);
            _values.Add(key, value);
            _oldestFirst.Enqueue((key, size));
            return value;
        }
    }
}
