using System.Collections.Concurrent;

namespace PsOrleans.Serving;

/// <summary>Shares a silo's processors and memory among its tenants.</summary>
internal sealed class TenantShares
{
    // A tenant's long work leaves a core to the others. With two threads, one long job does not hold up all its own.
    private static readonly int ThreadsPerTenant = Math.Max(2, Environment.ProcessorCount - 1);

    // So many tenants can have all their threads before any must wait for another's.
    private const int BusyTenants = 4;

    private readonly WorkThreads _threads = new(ThreadsPerTenant, BusyTenants * ThreadsPerTenant);
    private readonly ConcurrentDictionary<long, TenantShare> _shares = [];

    public MemoryBudget Memory { get; } = new(new Heap());

    public IEnumerable<TenantShare> All => _shares.Values;

    public TenantShare Of(long tenant) => _shares.GetOrAdd(tenant, static (_, threads) => new TenantShare(threads), _threads);
}
