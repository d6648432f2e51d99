using PsOrleans.Bandits;

namespace PsOrleans.Contracts;

/// <summary>What a tenant may use. Null means no limit.</summary>
[GenerateSerializer, Immutable, Alias("quotas")]
public sealed record Quotas
{
    private const int MaxRequestsPerSecond = 10_000_000;

    /// <summary>The most agents that it may have.</summary>
    [Id(0)]
    public int? Agents { get; init; }

    /// <summary>The most HTTP requests that each silo takes from it in a second.</summary>
    [Id(1)]
    public int? RequestsPerSecond { get; init; }

    /// <summary>The most arms that its agents may list in total.</summary>
    [Id(2)]
    public int? Arms { get; init; }

    internal Quotas Checked(Field at = default)
    {
        at["agents"].RequireBetween(Agents, 0, int.MaxValue);
        at["arms"].RequireBetween(Arms, 0, int.MaxValue);
        at["requestsPerSecond"].RequireBetween(RequestsPerSecond, 1, MaxRequestsPerSecond);
        return this;
    }
}

/// <summary>A team with agents of its own.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Quotas">What it may use.</param>
[GenerateSerializer, Immutable, Alias("tenant")]
public sealed record Tenant([property: Id(0)] string Name, [property: Id(1)] Quotas Quotas)
{
    /// <summary>The one tenant of a server that has no admin key.</summary>
    public const string Default = "default";

    /// <summary>The number of the nameless tenant whose agents play the trials of live experiments.</summary>
    internal const long OfTrials = 0;

    /// <summary>
    /// Names the tenant in grain keys and rows. It is never used again, so no spelling of a name can reach another's.
    /// </summary>
    [Id(2)]
    internal long Number { get; init; }
}

/// <summary>A tenant's new key. Only its hash is stored, so it is shown only this once.</summary>
/// <param name="Name">The tenant's name.</param>
/// <param name="Key">What its requests carry, as <c>Authorization: Bearer KEY</c>.</param>
[GenerateSerializer, Immutable, Alias("tenant-key")]
public sealed record TenantKey([property: Id(0)] string Name, [property: Id(1)] string Key)
{
    /// <summary>What the key may do.</summary>
    [Id(2)]
    public KeyScope Scope { get; init; }

    /// <summary>Leaves the key out, so that it cannot slip into a log.</summary>
    public override string ToString() => $"The key of {Name}";
}

/// <summary>What a tenant's key may do. A tenant has at most one key of each scope.</summary>
[GenerateSerializer, Alias("key-scope")]
public enum KeyScope
{
    /// <summary>Anything that concerns the tenant's agents.</summary>
    Full = 0,

    /// <summary>Only ask for decisions and report rewards.</summary>
    Decide = 1,
}

/// <summary>Some of the tenants.</summary>
/// <param name="Tenants">In the order of their names' UTF-8 bytes.</param>
/// <param name="Next">What to give as <c>after</c> for the next page, or null if this is the last.</param>
[GenerateSerializer, Immutable, Alias("tenant-page")]
internal sealed record TenantPage([property: Id(0)] Tenant[] Tenants, [property: Id(1)] string? Next);
