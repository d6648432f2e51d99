using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PsOrleans.Bandits;

/// <summary>A seeded stream of random numbers, the same on every machine. It is not cryptographically secure.</summary>
public sealed class Rng
{
    private const int Batch = 2 * Lanes.Block;

    private Xoshiro _uniforms;
    private Xoshiro _normals;
    private NormalBatch _batch;
    private int _used;

    /// <summary>Starts a stream. The same seed gives the same numbers.</summary>
    public Rng(long seed) => Reset(new StreamKey(seed, 0, Purpose.Other));

    internal Rng(StreamKey key) => Reset(key);

    /// <summary>Changes with every draw, which shows whether some code took any.</summary>
    internal (Xoshiro, Xoshiro, int) Position => (_uniforms, _normals, _used);

    /// <summary>A uniform draw from [0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextDouble() => (long)(_uniforms.Next() >> 11) * (1.0 / (1L << 53));

    /// <summary>A uniform draw from 0 to <paramref name="count"/> − 1.</summary>
    public int Next(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        return _uniforms.Next(count);
    }

    /// <summary>A standard normal draw.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextNormal()
    {
        if (_used == Batch)
            Refill();

        // Each word's cosine and then its sine: the order in which one lane of LaneStream meets them.
        var next = _used;
        _used = next + 1;
        return _batch[((next & 1) * Lanes.Block) + (next >> 1)];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ulong NextWord() => _uniforms.Next();

    /// <summary>Four standard normal draws, from the next two whole words.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Vector256<double> NextFourNormals()
    {
        if (_used > Batch - 4)
            Refill();
        var word = (_used + 1) >> 1;
        _used = 2 * (word + 2);
        return Vector256.Create(Vector128.LoadUnsafe(ref _batch[word]), Vector128.LoadUnsafe(ref _batch[Lanes.Block + word]));
    }

    internal void Reset(StreamKey key)
    {
        _uniforms = key.Uniforms;
        _normals = key.Normals;
        _used = Batch;
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.NoInlining)]
    private unsafe void Refill()
    {
        var words = stackalloc ulong[Lanes.Block];
        var generator = _normals;
        for (var i = 0; i < Lanes.Block; i++)
            words[i] = generator.Next();
        _normals = generator;
        _used = 0;

        fixed (double* batch = &_batch[0])
        {
            if (Lanes.UseWide)
                BoxMuller.Transform((Lanes512*)words, (Lanes512*)batch, rows: 1);
            else
                BoxMuller.Transform((NativeLanes*)words, (NativeLanes*)batch, rows: 1);
        }
    }

    [InlineArray(Batch)]
    private struct NormalBatch
    {
        private double _first;
    }
}
