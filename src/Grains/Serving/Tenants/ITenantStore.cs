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

    /// <summary>Lists an agent, and says whether it is listed now. It is not if the tenant is gone, or at its quota.</summary>
    Task<bool> AddAgent(long tenant, string name);

    Task<List<string>> ListAgents(long tenant, string after, int limit);

    /// <summary>Deletes a tenant with all its data, and gives the names that its agents had.</summary>
    Task<List<string>> Delete(long tenant);
}
