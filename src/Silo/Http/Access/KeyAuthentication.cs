using System.Diagnostics;
using BitFaster.Caching.Lru;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Http;
using PsOrleans.Contracts;
using PsOrleans.Grains;

namespace PsOrleans.Silo;

/// <summary>Authenticates a request by one of a tenant's keys or the admin key.</summary>
internal sealed class KeyAuthentication(ITenantStore tenants, string adminKey) : CallerAuthentication
{
    public const string Scheme = "key";

    /// <summary>OpenFeature's other header for a key. A bearer token takes priority.</summary>
    public const string KeyHeader = "X-API-Key";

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

    protected override string Refusal(AccessLevel level, Caller? caller) =>
        level == AccessLevel.Tenant && caller?.IsInRole(Roles.Decider) == true
            ? "this key can only decide and reward. Use the tenant's full key."
            : level.Refusal;

    private static string? KeyOf(HttpRequest request)
    {
        if (request.Headers.Authorization is [{ } header] && header.StartsWith(BearerPrefix, StringComparison.OrdinalIgnoreCase))
            return header[BearerPrefix.Length..].Trim();
        return request.Headers[KeyHeader] is [{ } key] ? key : null;
    }

    private Task<KnownKey[]> KeysOf(long tenant)
    {
        if (_leases.TryGet(tenant, out var lease) && Stopwatch.GetElapsedTime(lease.Start) < Credential.Lease)
            return lease.Keys;

        // The lease starts before the store is asked, so that it has ended by the time that a change of key is answered.
        var start = Stopwatch.GetTimestamp();
        var keys = FetchKeys(tenant);
        _leases.AddOrUpdate(tenant, new Lease(start, keys));
        return keys;
    }

    // Not through the tenant's grain, which in a mixed cluster may be on a silo that knows only the full key.
    private async Task<KnownKey[]> FetchKeys(long tenant)
    {
        if (await tenants.Read(tenant) is not { } credential)
            return [];
        return
        [
            new KnownKey(credential.KeyHash, new Caller(Scheme, credential.Tenant, Roles.Tenant)),
            new KnownKey(credential.DecideKeyHash, new Caller(Scheme, credential.Tenant, Roles.Decider)),
        ];
    }

    private sealed record Lease(long Start, Task<KnownKey[]> Keys);

    private sealed class KnownKey(string? hash, Caller caller)
    {
        public AuthenticateResult Result { get; } = caller.ToResult();

        public bool Matches(string key) => Keys.Matches(key, hash);
    }
}
