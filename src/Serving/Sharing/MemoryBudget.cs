using System.Diagnostics;

namespace PsOrleans.Serving;

/// <summary>
/// Keeps a silo's agents and arms within a share of its heap. Idle ones leave, and when there are too many, the least recently
/// used of the tenant that holds most. Orleans can shed activations too, but it counts them all alike and knows no tenants.
/// </summary>
internal sealed class MemoryBudget(Heap heap)
{
    // The share of the heap's limit for residents. The rest is for requests under way, and for garbage.
    private const double ResidentShare = 0.4;

    // Room is made down to this share of the budget, so that it is not needed again at once.
    private const double TrimmedShare = 0.9;

    // Residents take a moment to leave. A tenant is refused only once they are this far over the budget.
    private const double RefusalShare = 1.25;

    // Where the heap is short though the estimates are within the budget, this share of the residents' bytes stays.
    private const double KeptWhenShort = 0.7;

    private static readonly TimeSpan MaxIdleTime = TimeSpan.FromMinutes(2);

    private readonly Lock _lock = new();
    private readonly HashSet<TenantShare> _tenants = [];
    private long _bytes;
    private long _leavingBytes;

    public static TimeSpan SweepInterval { get; } = TimeSpan.FromMilliseconds(500);

    /// <inheritdoc cref="Heap.IsShort"/>
    public bool IsShort => heap.IsShort;

    private double Budget => ResidentShare * heap.Limit;

    public static ServingException Refusal() =>
        new(Contracts.Refusal.Unavailable, "the silo is short of memory. Try again, or use fewer agents or arms at once.");

    public void Add(Resident resident)
    {
        lock (_lock)
        {
            _tenants.Add(resident.Share);
            resident.Share.Residents.Add(resident);
        }
    }

    public void Remove(Resident resident)
    {
        lock (_lock)
        {
            Count(resident, bytes: 0);
            resident.Share.Residents.Remove(resident);
            if (resident.Share.Residents.Count == 0)
                _tenants.Remove(resident.Share);
        }
    }

    public void Resize(Resident resident, long bytes)
    {
        lock (_lock)
        {
            Count(resident, bytes);
            if (_bytes - _leavingBytes > Budget)
                Trim(TrimmedShare * Budget);
        }
    }

    /// <summary>
    /// Refuses to load more for a tenant while memory is short, unless that tenant holds less than the others do.
    /// </summary>
    public void Admit(TenantShare share)
    {
        lock (_lock)
        {
            if ((heap.IsShort || _bytes > RefusalShare * Budget) && share.Bytes * _tenants.Count >= _bytes && share.Bytes > 0)
                throw Refusal();
        }
    }

    /// <summary>Ticks the residents that want it, and asks those to leave that are idle or too many.</summary>
    public void Sweep()
    {
        var isNewlyShort = heap.Check();
        List<Resident> ticking = [];
        lock (_lock)
        {
            if (isNewlyShort)
                Trim(KeptWhenShort * _bytes);
            foreach (var resident in _tenants.SelectMany(share => share.Residents).Where(each => !each.IsLeaving))
            {
                if (Stopwatch.GetElapsedTime(resident.UsedAt) > MaxIdleTime)
                    Evict(resident);
                else if (resident.WantsTick)
                    ticking.Add(resident);
            }
        }

        ticking.ForEach(resident => resident.Tick());
    }

    private void Count(Resident resident, long bytes)
    {
        if (!resident.Share.Residents.Contains(resident))
            return;

        var change = bytes - resident.Bytes;
        resident.Bytes = bytes;
        resident.Share.Bytes += change;
        _bytes += change;
        _leavingBytes += resident.IsLeaving ? change : 0;
    }

    private void Trim(double target)
    {
        PriorityQueue<Queue<Resident>, long> largestFirst = new();
        foreach (var share in _tenants)
        {
            var staying = new Queue<Resident>(share.Residents.Where(each => !each.IsLeaving).OrderBy(each => each.UsedAt));
            largestFirst.Enqueue(staying, -staying.Sum(each => each.Bytes));
        }

        while (_bytes - _leavingBytes > target && largestFirst.TryDequeue(out var staying, out var negatedBytes))
        {
            if (!staying.TryDequeue(out var oldest))
                continue;
            Evict(oldest);
            largestFirst.Enqueue(staying, negatedBytes + oldest.Bytes);
        }
    }

    private void Evict(Resident resident)
    {
        _leavingBytes += resident.Bytes;
        resident.Leave();
    }
}
