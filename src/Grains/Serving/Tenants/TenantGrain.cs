using Orleans.Concurrency;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

// It remembers nothing, so that a second activation can never vouch for a key that was replaced.
[Reentrant]
[GrainType("tenant")]
[CollectionAgeLimit(Minutes = 2)]
internal sealed class TenantGrain(ITenantStore store) : Grain, ITenantGrain
{
    private const int MaxConcurrentUnloads = 100;

    private long Number => this.GetPrimaryKeyLong();

    // Each guessed key names a grain, and those must not fill the memory.
    public async Task<Credential?> GetCredential()
    {
        var credential = await store.Read(Number);
        if (credential is null)
            DeactivateOnIdle();
        return credential;
    }

    public Task<TenantKey> ReplaceKey() => Replace(KeyScope.Full);

    public Task<TenantKey> ReplaceDecideKey() => Replace(KeyScope.Decide);

    public async Task<Tenant> SetQuotas(Quotas quotas)
    {
        await store.SetQuotas(Number, quotas);
        await Task.Delay(Credential.Lease);
        return await Existing();
    }

    public async Task AddAgent(string name, int arms)
    {
        var listing = await store.AddAgent(Number, name, arms);
        if (listing == Listing.Listed)
            return;

        var quotas = (await Existing()).Quotas;
        throw new ServingException(Refusal.OverQuota, listing == Listing.TooManyAgents
            ? $"the tenant's quota of agents is {quotas.Agents}. Delete one, or ask for more."
            : $"the tenant's quota of arms is {quotas.Arms}, over all its agents. Remove some, or ask for more.");
    }

    public async Task<AgentPage> ListAgents(string? after, int limit)
    {
        await Existing();
        var names = await store.ListAgents(Number, after ?? "", limit + 1);
        return new AgentPage([.. names.Take(limit)], names.Count > limit ? names[limit - 1] : null);
    }

    public async Task Delete()
    {
        var agents = await store.Delete(Number);
        await Task.Delay(Credential.Lease);

        // Their journals already take no write. This only keeps them from answering out of memory.
        foreach (var some in agents.Chunk(MaxConcurrentUnloads))
            await Task.WhenAll(some.Select(name => new AgentKey(Number, name).In(GrainFactory).Unload()));
    }

    private async Task<TenantKey> Replace(KeyScope scope)
    {
        var key = new TenantKey((await Existing()).Name, Keys.Make(Number)) { Scope = scope };
        await store.SetKeyHash(Number, scope, Keys.Hash(key.Key));
        await Task.Delay(Credential.Lease);
        return key;
    }

    private async Task<Tenant> Existing() =>
        (await store.Read(Number))?.Tenant ?? throw new ServingException(Refusal.NotFound, "the tenant was deleted.");
}
