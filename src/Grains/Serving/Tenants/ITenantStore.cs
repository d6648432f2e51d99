using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>Keeps tenants and their lists of agents. It fails as <see cref="Serving.IJournal"/> does.</summary>
internal interface ITenantStore
{
    /// <summary>Adds a tenant, or gives null if the name is taken.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="quotas">Its quotas.</param>
    /// <param name="keyHash">Gives the hash of its full key, which holds its number, or null for none.</param>
    Task<long?> Create(string name, Quotas quotas, Func<long, string?> keyHash);

    Task<Credential?> Read(long tenant);

    Task<Tenant?> Find(string name);

    Task<List<Tenant>> List(string after, int limit);

    Task SetKeyHash(long tenant, KeyScope scope, string keyHash);

    Task SetQuotas(long tenant, Quotas quotas);

    /// <summary>Lists an agent if it is new, and records its count of arms. Fewer arms than before are always taken.</summary>
    Task<Listing> AddAgent(long tenant, string name, int arms);

    Task<List<string>> ListAgents(long tenant, string after, int limit);

    /// <summary>Deletes a tenant with all its data, and gives the names that its agents had.</summary>
    Task<List<string>> Delete(long tenant);
}

/// <summary>What came of <see cref="ITenantStore.AddAgent"/>.</summary>
internal enum Listing
{
    Listed,

    /// <summary>The tenant is at its quota of agents, or is gone.</summary>
    TooManyAgents,

    TooManyArms,
}
