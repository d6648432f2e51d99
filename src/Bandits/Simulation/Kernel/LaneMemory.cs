using System.Runtime.InteropServices;

namespace PsOrleans.Bandits;

/// <summary>Owns rows of registers, aligned so that no register straddles two cache lines.</summary>
internal sealed unsafe class LaneMemory : IDisposable
{
    private const int CacheLineBytes = 64;

    private readonly List<nint> _allocations = [];

    /// <summary>Zeroed rows, which live until this object is disposed.</summary>
    public T* Rows<T>(int rows)
        where T : unmanaged, ILanes<T>
    {
        var bytes = (nuint)rows * (nuint)T.Block * sizeof(double);
        var memory = NativeMemory.AlignedAlloc(bytes, alignment: CacheLineBytes);
        _allocations.Add((nint)memory);
        NativeMemory.Clear(memory, bytes);
        return (T*)memory;
    }

    public void Dispose()
    {
        foreach (var allocation in _allocations)
            NativeMemory.AlignedFree((void*)allocation);
        _allocations.Clear();
    }
}
