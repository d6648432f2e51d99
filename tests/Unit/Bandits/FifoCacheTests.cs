namespace PsOrleans.Tests;

public class FifoCacheTests
{
    private readonly FifoCache _cache = new(capacity: 10);
    private readonly List<string> _made = [];

    [Fact]
    public void A_full_cache_evicts_only_its_oldest_values()
    {
        Get("a", 4);
        Get("b", 4);
        Get("c", 4);
        Get("b", 4);
        Get("c", 4);
        Get("a", 4);

        Assert.Equal(["a", "b", "c", "a"], _made);
    }

    [Fact]
    public void A_value_larger_than_the_cache_is_kept_until_the_next_one()
    {
        Get("huge", 11);
        Get("huge", 11);
        Get("a", 5);
        Get("b", 5);
        Get("a", 5);
        Get("huge", 11);

        Assert.Equal(["huge", "a", "b", "huge"], _made);
    }

    private void Get(string key, long size)
    {
        var value = _cache.GetOrAdd(key, size, () =>
        {
            _made.Add(key);
            return key;
        });
        Assert.Equal(key, value);
    }
}
