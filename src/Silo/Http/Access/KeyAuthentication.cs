using System.Diagnostics;
using BitFaster.Caching.Lru;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Http;
using PsOrleans.Contracts;
using PsOrleans.Grains;

namespace PsOrleans.Silo;

/// <summary>Authenticates a request by a tenant's key or the admin key.</summary>
internal sealed class KeyAuthentication(IGrainFactory grains, string adminKey) : CallerAuthentication
{
    public const string Scheme = "key";

    private const string BearerPrefix = "Bearer ";

    // A wrong key can name any tenant, so the cache must be bounded.
    private const int MaxCachedTenants = 10_000;

    private readonly ConcurrentLru<long, Lease> _leases = new(MaxCachedTenants);
    private readonly KnownKey _admin = new(Keys.Hash(adminKey), new Caller(Scheme, tenant: null, Roles.Admin, Roles.Operator));

    /// <summary>Whether the request tried to send a key, well formed or not.</summary>
    public static bool IsAttempted(HttpRequest request) => request.Headers.Authorization.Count > 0;

    public override async Task<AuthenticateResult> AuthenticateAsync(HttpContext context, string? scheme)
    {
        if (KeyOf(context.Request) is not { } key)
            return AuthenticateResult.NoResult();

        var tenantKeys = Keys.TenantOf(key) is { } tenant ? await KeysOf(tenant) : [];
        foreach (var known in tenantKeys)
        {
            if (known.Matches(key))
                return known.Result;
        }

        return _admin.Matches(key) ? _admin.Result : AuthenticateResult.NoResult();
    }

    private static string? KeyOf(HttpRequest request) =>
        request.Headers.Authorization is [{ } header] && header.StartsWith(BearerPrefix, StringComparison.OrdinalIgnoreCase)
            ? header[BearerPrefix.Length..].Trim()
            : null;

    private Task<KnownKey[]> KeysOf(long tenant)
    {
        if (_leases.TryGet(tenant, out var lease) && Stopwatch.GetElapsedTime(lease.Start) < Credential.Lease)
            return lease.Keys;

        // The lease starts before the grain is asked, so that it has ended by the time that a change of key is answered.
        var start = Stopwatch.GetTimestamp();
        var keys = FetchKeys(tenant);
        _leases.AddOrUpdate(tenant, new Lease(start, keys));
        return keys;
    }

    private async Task<KnownKey[]> FetchKeys(long tenant) =>
        await grains.GetGrain<ITenantGrain>(tenant).GetCredential() is { } credential
            ? [new KnownKey(credential.KeyHash, new Caller(Scheme, credential.Tenant, Roles.Tenant))]
            : [];

    private sealed record Lease(long Start, Task<KnownKey[]> Keys);

    private sealed class KnownKey(string? hash, Caller caller)
    {
        public AuthenticateResult Result { get; } = caller.ToResult();

        public bool Matches(string key) => Keys.Matches(key, hash);
    }
}
