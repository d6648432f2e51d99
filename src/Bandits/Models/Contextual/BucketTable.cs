using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PsOrleans.Bandits;

/// <summary>What a <see cref="BucketTable{T}"/> asks of an entry, to choose one to drop.</summary>
internal interface IBucketEntry
{
    /// <summary>How many rewards it has learnt from.</summary>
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
/// <param name="capacity">The most entries in each, a multiple of 4 up to 32.</param>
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
            return ref Entries(bucket)[index];
        return ref Unsafe.NullRef<T>();
    }

    /// <summary>The entry with a key, to change until the table is next used. A new one is all zeros.</summary>
    public ref T FindOrAdd(IPosteriorParts parts, ulong key, double now)
    {
        var part = PartOf(key);
        var bucket = parts.ToChange(part, LengthFor(entries: 1));
        var index = IndexOf(bucket, TagOf(key));
        if (index >= 0)
            return ref Entries(bucket)[index];

        index = IndexOf(bucket, 0);
        if (index >= 0)
            bucket = parts.ToChange(part, LengthFor(index + 1));
        else
            index = LeastUseful(Entries(bucket)[..capacity], now);

        Tags(bucket)[index] = TagOf(key);
        Entries(bucket)[index] = default;
        return ref Entries(bucket)[index];
    }

    private static uint TagOf(ulong key) => Math.Max(1, (uint)key);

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

    /// <summary>The first place of a tag, or −1. It reads all tags, since an early exit would be mispredicted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int IndexOf(double[] bucket, uint tag)
    {
        var wanted = Vector128.Create(tag);
        var matches = 0u;
        var place = 0;
        foreach (var tags in MemoryMarshal.Cast<double, Vector128<uint>>(bucket.AsSpan(0, capacity / 2)))
        {
            matches |= Vector128.Equals(tags, wanted).ExtractMostSignificantBits() << place;
            place += Vector128<uint>.Count;
        }

        return matches == 0 ? -1 : BitOperations.TrailingZeroCount(matches);
    }

    private int PartOf(ulong key) => firstPart + (int)(((key >> 32) * (ulong)buckets) >> 32);

    private int LengthFor(int entries) => (capacity / 2) + (entries * Unsafe.SizeOf<T>() / sizeof(double));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<uint> Tags(double[] bucket) => MemoryMarshal.Cast<double, uint>(bucket.AsSpan(0, capacity / 2));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<T> Entries(double[] bucket) => MemoryMarshal.Cast<double, T>(bucket.AsSpan(capacity / 2));
}
