namespace PsOrleans.Contracts;

/// <summary>Owns a tenant's keys, quotas and list of agents. The tenant's number is its key.</summary>
[Alias("tenant-grain")]
internal interface ITenantGrain : IGrainWithIntegerKey
{
    /// <summary>
    /// The tenant with its keys' hashes, or null if there is none. Silos of the first release ask for it in a mixed cluster.
    /// </summary>
    [Alias("credential")]
    Task<Credential?> GetCredential();

    /// <summary>Makes a new full key, and answers once no silo takes the old one.</summary>
    [Alias("replace-key")]
    Task<TenantKey> ReplaceKey();

    /// <summary>
    /// The same for the key that can only decide and reward. It is a method of its own, since a silo of the first release would
    /// ignore a further argument, and replace the full key.
    /// </summary>
    [Alias("replace-decide-key")]
    Task<TenantKey> ReplaceDecideKey();

    [Alias("set-quotas")]
    Task<Tenant> SetQuotas(Quotas quotas);

    /// <summary>
    /// Enters an agent in the list, if it is not there yet, and records its count of arms, if the quotas allow.
    /// </summary>
    [Alias("add-agent")]
    Task AddAgent(string name, int arms);

    [Alias("agents")]
    Task<AgentPage> ListAgents(string? after, int limit);

    /// <summary>Deletes the tenant with all its agents and their data.</summary>
    [Alias("delete")]
    Task Delete();
}

/// <summary>Makes and finds tenants by name. Its key is 0.</summary>
[Alias("directory")]
internal interface IDirectoryGrain : IGrainWithIntegerKey
{
    [Alias("create")]
    Task<TenantKey> Create(string name, Quotas quotas);

    [Alias("find")]
    Task<Tenant> Find(string name);

    [Alias("list")]
    Task<TenantPage> List(string? after, int limit);
}

[GenerateSerializer, Immutable, Alias("credential")]
internal sealed record Credential([property: Id(0)] Tenant Tenant, [property: Id(1)] string? KeyHash)
{
    /// <summary>How long a silo may cache a credential. A change waits this long before it answers.</summary>
    public static readonly TimeSpan Lease = TimeSpan.FromMilliseconds(500);

    [Id(2)]
    public string? DecideKeyHash { get; init; }
}
