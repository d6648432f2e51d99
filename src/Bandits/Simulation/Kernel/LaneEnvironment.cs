using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>A <see cref="BanditEnvironment"/> for a block of trials.</summary>
internal abstract unsafe class LaneEnvironment<T>(TrialBlock<T> block)
    where T : unmanaged, ILanes<T>
{
    /// <summary>The true means at this step, a row for each arm.</summary>
    public Rows<T> Means { get; } = block.NewRows(block.Arms);

    protected TrialBlock<T> Block { get; } = block;

    /// <summary>Moves to the block's step. Step 1 forgets any earlier trials.</summary>
    public abstract void Advance();

    /// <summary>A stream of the draws that so many rewards a step take. By default they are uniform.</summary>
    public virtual LaneStream<T> Noise(Purpose purpose, int rewards) => Block.Uniforms(purpose, rewards);

    /// <summary>Fills in every arm's reward at this step. By default it is 1 with the arm's mean as its probability.</summary>
    /// <param name="noise">The first arm's row of draws from <see cref="Noise"/>.</param>
    /// <param name="stride">How many registers later the next arm's begin. With 0, one row serves every arm.</param>
    /// <param name="rewards">A row for each arm.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual void DrawRewards(T* noise, int stride, Rows<T> rewards)
    {
        for (var arm = 0; arm < Block.Arms; arm++, noise += stride)
        {
            T* means = Means[arm];
            T* row = rewards[arm];
            for (nint i = 0; i < Lanes<T>.Row; i++)
                row[i] = T.Less(noise[i], means[i]) & T.Of(1.0);
        }
    }
}
