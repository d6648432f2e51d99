using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>
/// A <see cref="BanditEnvironment"/> for a block of trials. A reward is a function of a random draw, of its arm's level at that
/// step and of its arm's scale. By default it is the scale, with the level as its probability, and otherwise 0.
/// </summary>
internal abstract unsafe class LaneEnvironment<T>
    where T : unmanaged, ILanes<T>
{
    /// <param name="block">The trials.</param>
    /// <param name="levelsAreMeans">Whether each arm's level is its true mean.</param>
    protected LaneEnvironment(TrialBlock<T> block, bool levelsAreMeans = true)
    {
        Block = block;
        Means = block.NewRows(block.Arms);
        Levels = levelsAreMeans ? Means : block.NewRows(block.Arms);
        Scales = [.. Enumerable.Repeat(1.0, block.Arms)];
    }

    /// <summary>The true means at this step, a row for each arm.</summary>
    public Rows<T> Means { get; }

    /// <summary>A row for each arm.</summary>
    public Rows<T> Levels { get; }

    /// <summary>One for each arm, which all trials share.</summary>
    public double[] Scales { get; }

    protected TrialBlock<T> Block { get; }

    /// <summary>Moves to the block's step. Step 1 forgets any earlier trials.</summary>
    public abstract void Advance();

    /// <summary>A stream of the draws for a given number of rewards at each step. By default they are uniform.</summary>
    public virtual LaneStream<T> Noise(Purpose purpose, int rewards) => Block.Uniforms(purpose, rewards);

    /// <summary>Fills a row with rewards, from a row each of levels, scales and draws from <see cref="Noise"/>.</summary>
    [MethodImpl(Lanes.Loop)]
    public virtual void ComputeRewards(T* levels, T* scales, T* noise, T* rewards)
    {
        for (nint i = 0; i < Lanes<T>.Row; i++)
            rewards[i] = T.Less(noise[i], levels[i]) & scales[i];
    }
}
