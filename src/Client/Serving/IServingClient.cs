using PsOrleans.Contracts;

namespace PsOrleans.Client;

/// <summary>
/// A server or cluster, reached through its Orleans gateway. A gateway checks no keys and no request quotas, so this is for
/// operators and trusted services; everyone else uses HTTP. It connects on first use, and is thread-safe.
/// </summary>
/// <remarks>
/// A refusal is a <see cref="ServingException"/>. One that is <see cref="Refusal.Unavailable"/> comes only after retries.
/// </remarks>
public interface IServingClient : IAsyncDisposable, IDisposable
{
    /// <summary>A handle on an agent, which need not exist yet. This makes no call to the server.</summary>
    /// <param name="name">The agent's name.</param>
    /// <param name="tenant">Its tenant's name; by default that of a server with no keys.</param>
    IAgentClient Agent(string name, string tenant = Tenant.Default);

    /// <summary>The names of a tenant's agents.</summary>
    IAsyncEnumerable<string> ListAgentsAsync(string tenant = Tenant.Default, CancellationToken cancellation = default);

    /// <summary>
    /// Creates a tenant, and returns its key, which cannot be read again. The call is not retried.
    /// </summary>
    Task<TenantKey> CreateTenantAsync(string name, Quotas? quotas = null, CancellationToken cancellation = default);

    /// <summary>All tenants.</summary>
    IAsyncEnumerable<Tenant> ListTenantsAsync(CancellationToken cancellation = default);

    /// <summary>Makes a new full key, and returns once no silo accepts the old one.</summary>
    Task<TenantKey> ReplaceKeyAsync(string tenant, CancellationToken cancellation = default);

    /// <summary>Makes or replaces the tenant's second key, which can only decide and reward. The full key stays.</summary>
    /// <remarks>It has a default body, so that your own implementations of this interface keep compiling.</remarks>
    Task<TenantKey> ReplaceDecideKeyAsync(string tenant, CancellationToken cancellation = default) =>
        throw new NotSupportedException();

    /// <summary>Replaces a tenant's quotas.</summary>
    Task<Tenant> SetQuotasAsync(string tenant, Quotas quotas, CancellationToken cancellation = default);

    /// <summary>Deletes a tenant with all its data. If there is none, it does nothing.</summary>
    Task DeleteTenantAsync(string tenant, CancellationToken cancellation = default);
}
