using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Http;
using PsOrleans.Contracts;
using PsOrleans.Grains;

namespace PsOrleans.Silo;

/// <summary>Whose key a route takes. It is the route's metadata, and one that has none is open to all.</summary>
internal sealed class Needs
{
    public static Needs Tenant { get; } = new();

    /// <summary>The admin key, so a server with no keys refuses it.</summary>
    public static Needs Admin { get; } = new();

    /// <summary>The admin key, where the server has one.</summary>
    public static Needs Operator { get; } = new();

    /// <summary>Any key or none. The route gets a <see cref="Viewer"/>, and must go by it.</summary>
    public static Needs Viewer { get; } = new();
}

/// <summary>Who looks at the dashboard.</summary>
/// <param name="Tenant">The tenant whose agents it may see.</param>
/// <param name="IsOperator">Whether it may see the experiments.</param>
/// <param name="NeedsKey">Whether the server has keys.</param>
internal sealed record Viewer(Tenant? Tenant, bool IsOperator, bool NeedsKey);

/// <summary>Decides who may make a request, and gives it its <see cref="Tenant"/> as a feature.</summary>
/// <param name="grains">The cluster.</param>
/// <param name="adminKey">The admin key, or null for development.</param>
internal sealed class Access(IGrainFactory grains, string? adminKey)
{
    // Guessed keys must not fill the memory.
    private const int MaxUnknown = 10_000;

    private readonly string? _adminHash = adminKey is null ? null : Keys.Hash(adminKey);
    private readonly ConcurrentDictionary<long, (Task<Credential?> Credential, long Asked)> _credentials = [];
    private readonly ConcurrentDictionary<long, (TokenBucketRateLimiter Bucket, int Rate)> _rates = [];
    private int _unknown;

    /// <summary>The one tenant in development.</summary>
    public Tenant? Only { get; set; }

    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
            || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    public Task Check(HttpContext context, RequestDelegate next)
    {
        var needs = context.GetEndpoint()?.Metadata.GetMetadata<Needs>();
        if (_adminHash is not null)
            return needs is null ? next(context) : CheckKey(context, next, needs);

        // A page of another site can send requests to loopback, and can read the answers once its name resolves there.
        var (request, origin) = (context.Request, context.Request.Headers.Origin);
        if (!IsLoopback(request.Host.Host) || context.Connection.RemoteIpAddress is not { } from || !IPAddress.IsLoopback(from))
        {
            return Problems.Write(
                context, 403, "with no admin key, the server answers only as localhost. Set PSORLEANS_ADMIN_KEY.");
        }

        if (origin.Count > 0 && origin != $"{request.Scheme}://{request.Host}")
        {
            return Problems.Write(
                context, 403, "with no admin key, the server refuses other sites' pages. Set PSORLEANS_ADMIN_KEY.");
        }

        if (needs == Needs.Admin)
            return Problems.Write(context, 403, "with no admin key there is one tenant, and no keys. Set PSORLEANS_ADMIN_KEY.");
        context.Features.Set(Only);
        if (needs == Needs.Viewer)
            context.Features.Set(new Viewer(Only, IsOperator: true, NeedsKey: false));
        return next(context);
    }

    private static string? KeyOf(HttpRequest request) =>
        request.Headers.Authorization is [{ } header] && header.StartsWith("Bearer ", StringComparison.OrdinalIgnoreCase)
            ? header[7..].Trim()
            : null;

    private async Task CheckKey(HttpContext context, RequestDelegate next, Needs needs)
    {
        var key = KeyOf(context.Request) ?? "";
        var credential = Keys.TenantOf(key) is { } number ? await Credential(number) : null;
        var tenant = Keys.Matches(key, credential?.KeyHash) ? credential!.Tenant : null;
        var isAdmin = tenant is null && Keys.Matches(key, _adminHash);
        context.Features.Set(tenant);
        if (needs == Needs.Viewer)
            context.Features.Set(new Viewer(tenant, isAdmin, NeedsKey: true));
        await (
            Objection(needs, tenant, isAdmin) is var (status, detail) ? Problems.Write(context, status, detail) : next(context));
    }

    private (int Status, string Detail)? Objection(Needs needs, Tenant? tenant, bool isAdmin)
    {
        if (tenant is null && !isAdmin && needs != Needs.Viewer)
            return (401, "the key is missing or wrong. Send it as 'Authorization: Bearer KEY'.");
        if (needs == Needs.Tenant && isAdmin)
            return (403, "the admin key has no agents. Use a tenant's key, which POST /v1/tenants makes.");
        if ((needs == Needs.Admin || needs == Needs.Operator) && !isAdmin)
            return (403, "this needs the admin key.");
        return tenant?.Quotas.RequestsPerSecond is { } rate && !Admits(tenant.Number, rate)
            ? (429, $"the tenant's quota is {rate} requests a second. Slow down, or ask for more.")
            : null;
    }

    private Task<Credential?> Credential(long tenant)
    {
        if (_credentials.TryGetValue(tenant, out var known) && Stopwatch.GetElapsedTime(known.Asked) < Contracts.Credential.Lease)
            return known.Credential;
        if (known.Credential is null && Interlocked.Increment(ref _unknown) % MaxUnknown == 0)
            _credentials.Clear();
        var asked = Stopwatch.GetTimestamp();
        return (_credentials[tenant] = (grains.GetGrain<ITenantGrain>(tenant).GetCredential(), asked)).Item1;
    }

    // A bucket holds a second's worth.
    private bool Admits(long tenant, int rate)
    {
        if (!_rates.TryGetValue(tenant, out var limit) || limit.Rate != rate)
        {
            var options = new TokenBucketRateLimiterOptions
            {
                TokenLimit = rate,
                TokensPerPeriod = (int)Math.Ceiling(rate / 1000.0),
                ReplenishmentPeriod = TimeSpan.FromSeconds(Math.Ceiling(rate / 1000.0) / rate),
                AutoReplenishment = false,
            };
            _rates[tenant] = limit = (new TokenBucketRateLimiter(options), rate);
        }

        limit.Bucket.TryReplenish();
        return limit.Bucket.AttemptAcquire().IsAcquired;
    }
}
