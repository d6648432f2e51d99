using System.Collections.Concurrent;
using System.Diagnostics;

namespace PsOrleans.Serving;

/// <summary>Shares a silo's processors and memory among its tenants.</summary>
internal sealed class TenantShares
{
    // While the silo is shared, a tenant's long work leaves a core to the others. Alone it has at least two threads, so that one
    // long job does not hold up all its own.
    private static readonly int ThreadsWhenShared = Math.Max(1, Environment.ProcessorCount - 1);
    private static readonly int ThreadsWhenAlone = Math.Max(2, ThreadsWhenShared);

    // So many tenants can have all their threads before any must wait for another's.
    private const int BusyTenants = 4;

    private static readonly TimeSpan SharedFor = TimeSpan.FromSeconds(10);

    private readonly WorkThreads _threads;
    private readonly ConcurrentDictionary<long, TenantShare> _shares = [];
    private long _lastTenant = -1;
    private long _tenantChangedAt;

    public TenantShares() =>
        _threads = new WorkThreads(() => IsShared ? ThreadsWhenShared : ThreadsWhenAlone, BusyTenants * ThreadsWhenAlone);

    /// <summary>Whether it has had requests from more than one tenant in the last few seconds.</summary>
    public bool IsShared => _tenantChangedAt != 0 && Stopwatch.GetElapsedTime(_tenantChangedAt) < SharedFor;

    public MemoryBudget Memory { get; } = new(new Heap());

    public IEnumerable<TenantShare> All => _shares.Values;

    public TenantShare Of(long tenant) => _shares.GetOrAdd(tenant, static (_, threads) => new TenantShare(threads), _threads);

    /// <summary>Counts a request towards <see cref="IsShared"/>. A race only makes that a little late.</summary>
    public void CountRequest(long tenant)
    {
        if (_lastTenant == tenant)
            return;
        if (_lastTenant >= 0)
            _tenantChangedAt = Stopwatch.GetTimestamp();
        _lastTenant = tenant;
    }
}
