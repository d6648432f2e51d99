using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>Consecutive rows of registers. A row holds one double for each trial of a block.</summary>
internal readonly unsafe struct Rows<T>(T* start)
    where T : unmanaged, ILanes<T>
{
    public T* Start { get; } = start;

    public T* this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Start + ((nint)row * Lanes<T>.Row);
    }
}
