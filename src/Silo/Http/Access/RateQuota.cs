using System.Threading.RateLimiting;
using BitFaster.Caching.Lru;
using Microsoft.AspNetCore.Http;

namespace PsOrleans.Silo;

/// <summary>Holds each tenant to its quota of requests a second on this silo, by a bucket of one second's tokens.</summary>
internal sealed class RateQuota
{
    // A tenant whose bucket was evicted starts again with a full one.
    private const int MaxCachedBuckets = 10_000;

    // Faster rates add several tokens at a time, which keeps the period long enough to state precisely.
    private const double MaxRefillsPerSecond = 1000;

    private readonly ConcurrentLru<long, Bucket> _buckets = new(MaxCachedBuckets);

    public Task Check(HttpContext context, RequestDelegate next) =>
        Caller.Of(context)?.Tenant is { Quotas.RequestsPerSecond: { } rate } tenant && !TryAcquire(tenant.Number, rate)
            ? Problems.Write(context, 429, $"the tenant's quota is {rate} requests a second. Slow down, or ask for more.")
            : next(context);

    private static TokenBucketRateLimiter CreateLimiter(int rate)
    {
        var tokensPerRefill = Math.Ceiling(rate / MaxRefillsPerSecond);
        return new TokenBucketRateLimiter(new TokenBucketRateLimiterOptions
        {
            TokenLimit = rate,
            TokensPerPeriod = (int)tokensPerRefill,
            ReplenishmentPeriod = TimeSpan.FromSeconds(tokensPerRefill / rate),
            AutoReplenishment = false,
        });
    }

    private bool TryAcquire(long tenant, int rate)
    {
        if (!_buckets.TryGet(tenant, out var bucket) || bucket.Rate != rate)
        {
            bucket = new Bucket(rate, CreateLimiter(rate));
            _buckets.AddOrUpdate(tenant, bucket);
        }

        bucket.Limiter.TryReplenish();
        return bucket.Limiter.AttemptAcquire().IsAcquired;
    }

    // Not disposable, or the cache would dispose of a limiter that a request still uses. With no timer, it holds nothing to free.
    private sealed record Bucket(int Rate, TokenBucketRateLimiter Limiter);
}
