using System.Collections.Concurrent;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Http;
using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>
/// Lets only so much of a tenant's work in at once. The rest waits here, and not in the queues that all tenants share.
/// </summary>
internal sealed class TenantGate(TenantShares shares)
{
    private const int Permits = 256;
    private const int MaxWaitingPermits = 100_000;

    // A request takes one permit, and one more for so many bytes of its body. The largest thus go in one at a time.
    private const int BytesPerPermit = 4096;
    private const int MaxPermitsOfBody = 3 * Permits / 4;

    // Any other request than for a decision or a reward may be large, or have a large answer.
    private const int PermitsOfOthers = 16;

    // While other tenants are being served, a small request takes more, which keeps the thread pool's queue short for them.
    private const int PermitsWhenShared = 8;

    private static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(10);

    private readonly ConcurrentDictionary<long, ConcurrencyLimiter> _limiters = [];

    public async Task Pass(HttpContext context, RequestDelegate next)
    {
        if (Caller.Of(context)?.Tenant is not { } tenant)
        {
            await next(context);
            return;
        }

        var bodyPermits = (int)Math.Min(MaxPermitsOfBody, await BodyLength(context.Request) / BytesPerPermit);
        if (bodyPermits > 0 && shares.Memory.IsShort)
            throw MemoryBudget.Refusal();

        shares.CountRequest(tenant.Number);
        var permitsOfSmall = shares.IsShared ? PermitsWhenShared : 1;
        var permits = bodyPermits + (AccessLevel.Of(context) == AccessLevel.Decide ? permitsOfSmall : PermitsOfOthers);
        var limiter = _limiters.GetOrAdd(tenant.Number, static _ => new ConcurrencyLimiter(
            new ConcurrencyLimiterOptions { PermitLimit = Permits, QueueLimit = MaxWaitingPermits }));
        var atOnce = limiter.AttemptAcquire(permits);
        using var lease = atOnce.IsAcquired ? atOnce : await Wait(limiter, permits, context);
        if (lease is { IsAcquired: true })
            await next(context);
        else
            await Problems.Write(context, 503, "the tenant has more requests under way than a silo takes. Try again.");
    }

    // A body that states no length counts as the largest, unless it ends within one permit's bytes.
    private static async ValueTask<long> BodyLength(HttpRequest request)
    {
        if (request.ContentLength is { } stated)
            return stated;

        var read = await request.BodyReader.ReadAtLeastAsync(BytesPerPermit);
        var length = read.IsCompleted ? read.Buffer.Length : ServingLimits.RequestBytes;
        request.BodyReader.AdvanceTo(read.Buffer.Start);
        return length;
    }

    private static async Task<RateLimitLease?> Wait(ConcurrencyLimiter limiter, int permits, HttpContext context)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted);
        patience.CancelAfter(MaxWait);
        try
        {
            return await limiter.AcquireAsync(permits, patience.Token);
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }
}
