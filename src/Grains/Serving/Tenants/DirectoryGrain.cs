using Orleans.Concurrency;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

[StatelessWorker]
[GrainType("directory")]
internal sealed class DirectoryGrain(ITenantStore store) : Grain, IDirectoryGrain
{
    public async Task<TenantKey> Create(string name, Quotas quotas)
    {
        var key = "";
        if (await store.Create(name, quotas, MakeKey) is null)
        {
            throw new ServingException(
                Refusal.Conflict, $"there is already a tenant '{name}'. Choose another name, or replace its key.");
        }

        return new TenantKey(name, key);

        string MakeKey(long tenant)
        {
            key = Keys.Make(tenant);
            return Keys.Hash(key);
        }
    }

    public async Task<Tenant> Find(string name) => await store.Find(name) ?? throw ServingException.NoSuch("tenant", name);

    public async Task<TenantPage> List(string? after, int limit)
    {
        var tenants = await store.List(after ?? "", limit + 1);
        return new TenantPage([.. tenants.Take(limit)], tenants.Count > limit ? tenants[limit - 1].Name : null);
    }
}
