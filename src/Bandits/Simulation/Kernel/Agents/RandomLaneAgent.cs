using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>Plays <see cref="UniformRandom"/> in a block of trials.</summary>
internal sealed unsafe class RandomLaneAgent<T>(TrialBlock<T> block) : LaneAgent<T>(block)
    where T : unmanaged, ILanes<T>
{
    private readonly T* _draws = block.NewRow();

    [MethodImpl(Lanes.Loop)]
    public override void Choose()
    {
        Uniforms.NextWords(_draws, rows: 1);
        for (var lane = 0; lane < T.Block; lane++)
            ((double*)_draws)[lane] = Xoshiro.Below(Block.Arms, ((ulong*)_draws)[lane]);
        Play(_draws);
    }

    public override void Learn(T* rewards)
    {
    }

    protected override void Reset()
    {
    }
}
