using System.Diagnostics;

namespace PsOrleans.Serving;

/// <summary>Watches the process's real heap, which backs up the estimates of a <see cref="MemoryBudget"/>.</summary>
internal class Heap
{
    // Past this share of the limit a full collection finds out how much is alive. Memory is short if that is past the second.
    private const double SuspectShare = 0.75;
    private const double ShortShare = 0.65;

    private static readonly TimeSpan MinTimeBetweenCollections = TimeSpan.FromSeconds(1);

    private long _collectedAt;
    private long _lastCollection;

    /// <summary>The most that it may take: the runtime's hard limit, or else the container's or the machine's memory.</summary>
    public virtual long Limit { get; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>Whether so much of the heap is in use that the silo must shed load.</summary>
    public bool IsShort { get; private set; }

    /// <summary>
    /// Updates <see cref="IsShort"/>, and says whether a collection since the last call has found memory short.
    /// </summary>
    public bool Check()
    {
        var inUse = GC.GetTotalMemory(forceFullCollection: false);
        if (inUse < (IsShort ? ShortShare : SuspectShare) * Limit)
        {
            IsShort = false;
            return false;
        }

        var background = GC.GetGCMemoryInfo(GCKind.Background);
        var blocking = GC.GetGCMemoryInfo(GCKind.FullBlocking);
        var last = background.Index > blocking.Index ? background : blocking;
        var isNew = last.Index != _lastCollection;
        _lastCollection = last.Index;
        if (isNew)
            IsShort = last.PromotedBytes > ShortShare * Limit;

        if (Stopwatch.GetElapsedTime(_collectedAt) > MinTimeBetweenCollections)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: false);
            _collectedAt = Stopwatch.GetTimestamp();
        }

        return isNew && IsShort;
    }
}
