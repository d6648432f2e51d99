using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>The hindsight oracle for a block of trials. It is greedy, and sees every arm at every step.</summary>
internal sealed unsafe class LaneOracle<T>(TrialBlock<T> block, LaneEnvironment<T> environment, LaneBelief<T> belief)
    where T : unmanaged, ILanes<T>
{
    private readonly LaneStream<T> _noise = environment.Noise(Purpose.Oracle, block.Arms);
    private readonly Rows<T> _rewards = block.NewRows(block.Arms);
    private readonly T* _scales = block.NewRow();

    /// <summary>The true mean of the oracle's arm, summed over the steps so far.</summary>
    public T* Reward { get; } = block.NewRow();

    public void Start()
    {
        belief.Reset();
        Lanes<T>.Fill(Reward, 0);
    }

    [MethodImpl(Lanes.Loop)]
    public void Play()
    {
        T* means = belief.Means().Start;
        T* truths = environment.Means.Start;
        nint lastRow = (block.Arms - 1) * Lanes<T>.Row;
        for (nint i = 0; i < Lanes<T>.Row; i++)
        {
            // Going backwards leaves the first of the arms that tie.
            var best = Lanes<T>.Best(means + i, block.Arms, block.Goal);
            T earned = default;
            for (var at = lastRow + i; at >= 0; at -= Lanes<T>.Row)
                earned = T.Select(T.Equal(means[at], best), truths[at], earned);
            Reward[i] += earned;
        }

        var noise = _noise.Draws;
        for (var arm = 0; arm < block.Arms; arm++)
        {
            Lanes<T>.Fill(_scales, environment.Scales[arm]);
            environment.ComputeRewards(environment.Levels[arm], _scales, noise[arm], _rewards[arm]);
        }

        belief.LearnAll(_rewards);
    }
}
