using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>Where an entry lies in a bucket. Unlike a reference to it, this can be kept in an array.</summary>
internal readonly struct EntryLocation<T>(double[] bucket, int start)
    where T : unmanaged
{
    /// <summary>How many numbers an entry takes.</summary>
    public static int Length => Unsafe.SizeOf<T>() / sizeof(double);

    public ref T Entry
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Unsafe.As<double, T>(ref bucket.AsSpan(start, Length)[0]);
    }
}
