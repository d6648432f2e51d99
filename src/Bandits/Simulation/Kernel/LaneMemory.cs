using System.Runtime.InteropServices;

namespace PsOrleans.Bandits;

/// <summary>Owns rows of <see cref="Lanes.Block"/> doubles, aligned so that no register straddles two cache lines.</summary>
internal sealed unsafe class LaneMemory : IDisposable
{
    private readonly List<nint> _allocations = [];

    /// <summary>Zeroed rows, which live until this object is disposed.</summary>
    public T* Rows<T>(int rows)
        where T : unmanaged
    {
        var bytes = (nuint)rows * Lanes.Block * sizeof(double);
        var memory = NativeMemory.AlignedAlloc(bytes, alignment: 64);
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
