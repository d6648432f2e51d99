using static PsOrleans.Bandits.SplitMix;

namespace PsOrleans.Bandits;

/// <summary>What a random stream is for. The numbers are part of every result: never change them.</summary>
internal enum Purpose
{
    /// <summary>The environment's true means.</summary>
    Drift = 0,

    /// <summary>The noise in the rewards that policies see.</summary>
    Noise = 1,

    /// <summary>A policy's own draws. All policies share them, which tightens paired comparisons.</summary>
    Policy = 2,

    /// <summary>The rewards of every arm, which the hindsight oracle sees.</summary>
    Oracle = 3,

    /// <summary>Anything outside a trial.</summary>
    Other = 4,
}

/// <summary>Names a random stream. No thread, lane or silo is part of the name, so none can change a result.</summary>
internal readonly record struct StreamKey(long Seed, long Trial, Purpose Purpose)
{
    /// <summary>The generator behind uniform draws.</summary>
    public Xoshiro Uniforms => Expand(2 * (ulong)Purpose);

    /// <summary>The generator behind normal draws. It is separate so that they can be made in batches.</summary>
    public Xoshiro Normals => Expand((2 * (ulong)Purpose) + 1);

    // The key can be recovered from the state, so different keys never start from the same one.
    private Xoshiro Expand(ulong stream)
    {
        var seed = Mix((ulong)Seed + Increment);
        var trial = Mix(seed ^ Mix((ulong)Trial + Increment + Increment));
        var all = Mix(trial + ((stream + 1) * Increment));
        return new Xoshiro(Mix(all + seed), Mix(all + trial), all, Mix(all + Increment));
    }
}
