using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PsOrleans.Bandits;

/// <summary>What a <see cref="BucketTable{T}"/> asks of an entry, to choose one to drop.</summary>
internal interface IBucketEntry
{
    /// <summary>How many rewards it has learned from.</summary>
    double Uses { get; }

    /// <summary>The latest time of any of them.</summary>
    double Time { get; }
}

/// <summary>
/// A hash table of bounded size in some of a posterior's parts. Each part is a bucket: a tag of 32 bits for every entry that it
/// can hold, 0 where there is none, and then the entries that it has. A full bucket drops the entry with the fewest uses for
/// the time that it has been idle. Servers store this layout.
/// </summary>
/// <param name="firstPart">The id of the first bucket.</param>
/// <param name="buckets">How many there are.</param>
/// <param name="capacity">The most entries in each, from 16 to 32 and even.</param>
internal readonly struct BucketTable<T>(int firstPart, int buckets, int capacity)
    where T : unmanaged, IBucketEntry
{
    /// <summary>The id that follows its last bucket's.</summary>
    public int EndPart => firstPart + buckets;

    /// <summary>The entry with a well-mixed key, or a null reference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly T Find(IPosteriorParts parts, ulong key)
    {
        if (parts.Find(PartOf(key)) is { } bucket && IndexOf(bucket, TagOf(key)) is >= 0 and var index)
            return ref Entry(bucket, index);
        return ref Unsafe.NullRef<T>();
    }

    /// <summary>Sets the location of the entry with a key, and returns true, if there is one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryLocate(IPosteriorParts parts, ulong key, ref EntryLocation<T> location)
    {
        if (parts.Find(PartOf(key)) is not { } bucket || IndexOf(bucket, TagOf(key)) is not (>= 0 and var index))
            return false;
        location = new EntryLocation<T>(bucket, LengthFor(index));
        return true;
    }

    /// <summary>The entry with a key, to change until the table is next used. A new one is all zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T FindOrAdd(IPosteriorParts parts, ulong key, double now)
    {
        var bucket = parts.ToChange(PartOf(key), LengthFor(entries: 1));
        var index = IndexOf(bucket, TagOf(key));
        return ref index >= 0 ? ref Entry(bucket, index) : ref Add(parts, bucket, key, now);
    }

    private static uint TagOf(ulong key) => (uint)key | 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Matches(ref uint tags, Vector256<uint> wanted, int first) =>
        Vector256.Equals(Vector256.LoadUnsafe(ref tags, (nuint)first), wanted).ExtractMostSignificantBits() << first;

    private static int LeastUseful(ReadOnlySpan<T> entries, double now)
    {
        var least = double.PositiveInfinity;
        var found = 0;
        for (var i = 0; i < entries.Length; i++)
        {
            var usefulness = entries[i].Uses / (1 + Math.Max(0, now - entries[i].Time));
            if (usefulness < least)
            {
                least = usefulness;
                found = i;
            }
        }

        return found;
    }

    /// <summary>The first index of a tag, or −1. It reads all tags, since an early exit would be mispredicted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int IndexOf(double[] bucket, uint tag)
    {
        // The loads may overlap.
        ref var tags = ref Unsafe.As<double, uint>(ref bucket.AsSpan(0, capacity / 2)[0]);
        var wanted = Vector256.Create(tag);
        var matches = Matches(ref tags, wanted, 0) | Matches(ref tags, wanted, 8) | Matches(ref tags, wanted, capacity - 8);
        if (capacity > 24)
            matches |= Matches(ref tags, wanted, 16);
        return matches == 0 ? -1 : BitOperations.TrailingZeroCount(matches);
    }

    private ref T Add(IPosteriorParts parts, double[] bucket, ulong key, double now)
    {
        var index = IndexOf(bucket, 0);
        if (index >= 0)
            bucket = parts.ToChange(PartOf(key), LengthFor(index + 1));
        else
            index = LeastUseful(MemoryMarshal.Cast<double, T>(bucket.AsSpan(capacity / 2))[..capacity], now);

        MemoryMarshal.Cast<double, uint>(bucket.AsSpan())[index] = TagOf(key);
        Entry(bucket, index) = default;
        return ref Entry(bucket, index);
    }

    private int PartOf(ulong key) => firstPart + (int)(((key >> 32) * (ulong)buckets) >> 32);

    private int LengthFor(int entries) => (capacity / 2) + (entries * EntryLocation<T>.Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref T Entry(double[] bucket, int index) => ref new EntryLocation<T>(bucket, LengthFor(index)).Entry;
}
