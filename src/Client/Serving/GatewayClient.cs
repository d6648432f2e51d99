using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using PsOrleans.Contracts;

namespace PsOrleans.Client;

internal sealed class GatewayClient(Connection connection) : IServingClient
{
    private const int PageSize = 1000;

    private readonly ConcurrentDictionary<string, long> _tenantNumbers = [];

    public Serving.ServedCatalog Catalog => connection.Catalog;

    public IAgentClient Agent(string name, string tenant = Tenant.Default) => new AgentClient(this, tenant, name);

    public async IAsyncEnumerable<string> ListAgentsAsync(
        string tenant = Tenant.Default, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        string? after = null;
        do
        {
            var (agents, next) = await CallTenant(tenant, grain => grain.ListAgents(after, PageSize), cancellation)
                .ConfigureAwait(false);
            foreach (var agent in agents)
                yield return agent;
            after = next;
        }
        while (after is not null);
    }

    public Task<TenantKey> CreateTenantAsync(string name, Quotas? quotas = null, CancellationToken cancellation = default) =>
        connection.CallOnce(
            grains => Directory(grains).Create(Names.Check(name, new("name")), quotas?.Checked() ?? new()), cancellation);

    public async IAsyncEnumerable<Tenant> ListTenantsAsync([EnumeratorCancellation] CancellationToken cancellation = default)
    {
        string? after = null;
        do
        {
            var (tenants, next) = await connection.Call(grains => Directory(grains).List(after, PageSize), cancellation)
                .ConfigureAwait(false);
            foreach (var tenant in tenants)
                yield return tenant;
            after = next;
        }
        while (after is not null);
    }

    public Task<TenantKey> ReplaceKeyAsync(string tenant, CancellationToken cancellation = default) =>
        CallTenant(tenant, grain => grain.ReplaceKey(), cancellation);

    public Task<TenantKey> ReplaceDecideKeyAsync(string tenant, CancellationToken cancellation = default) =>
        CallTenant(tenant, grain => grain.ReplaceDecideKey(), cancellation);

    public Task<Tenant> SetQuotasAsync(string tenant, Quotas quotas, CancellationToken cancellation = default) =>
        CallTenant(tenant, grain => grain.SetQuotas(quotas.Checked()), cancellation);

    public Task DeleteTenantAsync(string tenant, CancellationToken cancellation = default)
    {
        _tenantNumbers.TryRemove(tenant, out _);
        return Delete(tenant, (grains, number) => grains.GetGrain<ITenantGrain>(number).Delete(), cancellation);
    }

    public ValueTask DisposeAsync() => connection.DisposeAsync();

    public void Dispose() => connection.DisposeAsync().AsTask().GetAwaiter().GetResult();

    /// <summary>Makes a call with a tenant's number. The number is cached, and looked up again after a NotFound.</summary>
    public Task<T> Call<T>(string tenant, Func<IGrainFactory, long, Task<T>> call, CancellationToken cancellation) =>
        connection.Call(grains => CallWithNumber(grains, tenant, call), cancellation);

    /// <summary>
    /// Deleting what does not exist is not an error, since an earlier try of the same call may have deleted it.
    /// </summary>
    public async Task Delete(string tenant, Func<IGrainFactory, long, Task> delete, CancellationToken cancellation)
    {
        try
        {
            await Call(tenant, Deleting, cancellation).ConfigureAwait(false);
        }
        catch (ServingException refusal) when (refusal.Reason == Refusal.NotFound)
        {
        }

        async Task<bool> Deleting(IGrainFactory grains, long number)
        {
            await delete(grains, number).ConfigureAwait(false);
            return true;
        }
    }

    private static IDirectoryGrain Directory(IGrainFactory grains) => grains.GetGrain<IDirectoryGrain>(0);

    private Task<T> CallTenant<T>(string tenant, Func<ITenantGrain, Task<T>> call, CancellationToken cancellation) =>
        Call(tenant, (grains, number) => call(grains.GetGrain<ITenantGrain>(number)), cancellation);

    private async Task<T> CallWithNumber<T>(IGrainFactory grains, string tenant, Func<IGrainFactory, long, Task<T>> call)
    {
        if (_tenantNumbers.TryGetValue(tenant, out var number))
        {
            try
            {
                return await call(grains, number).ConfigureAwait(false);
            }
            catch (ServingException refusal) when (refusal.Reason == Refusal.NotFound)
            {
                _tenantNumbers.TryRemove(tenant, out _);
            }
        }

        var found = await Directory(grains).Find(Names.Check(tenant, new("tenant"))).ConfigureAwait(false);
        _tenantNumbers[tenant] = found.Number;
        return await call(grains, found.Number).ConfigureAwait(false);
    }
}
