using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>One policy's agent and running totals for a block of trials. See <see cref="Player"/>.</summary>
/// <param name="block">The trials.</param>
/// <param name="agent">The policy's agent.</param>
/// <param name="separateBelief">The belief that judges exploration, where that is measured and the agent has another.</param>
internal sealed unsafe class LanePlayer<T>(TrialBlock<T> block, LaneAgent<T> agent, LaneBelief<T>? separateBelief)
    where T : unmanaged, ILanes<T>
{
    private readonly bool _countsPlays = block.Plan.Measures(Measure.Exploration);
    private readonly LaneBelief<T>? _judge = block.Plan.MeasuresExploration ? separateBelief ?? agent.Belief : null;
    private readonly T* _paid = block.NewRow();

    public T* Reward { get; } = block.NewRow();

    public T* Explored { get; } = block.NewRow();

    /// <summary>A row for each arm.</summary>
    public Rows<T> Plays { get; } = block.NewRows(block.Arms);

    public void Start()
    {
        agent.Start();
        separateBelief?.Reset();
        Lanes<T>.Fill(Reward, 0);
        Lanes<T>.Fill(Explored, 0);
        Lanes<T>.Fill(Plays.Start, 0, block.Arms);
    }

    /// <summary>Plays a step at which the arms have these true means and rewards.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Play(Rows<T> means, Rows<T> rewards)
    {
        agent.Choose();
        Collect(agent.Played.Start, means.Start, rewards.Start);
        if (_countsPlays)
            CountPlays(agent.Played.Start);
        if (_judge is not null)
            CountExploration(agent.Played.Start, _judge.Means().Start);
        agent.Learn(_paid);
        separateBelief?.Learn(agent.Played, _paid);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Collect(T* played, T* means, T* rewards)
    {
        T* total = Reward;
        T* paid = _paid;
        nint end = block.Arms * Lanes<T>.Row;
        for (nint i = 0; i < Lanes<T>.Row; i++)
        {
            var mean = means[i];
            var reward = rewards[i];
            for (var at = i + Lanes<T>.Row; at < end; at += Lanes<T>.Row)
            {
                var mask = played[at];
                mean = T.Select(mask, means[at], mean);
                reward = T.Select(mask, rewards[at], reward);
            }

            total[i] += mean;
            paid[i] = reward;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountPlays(T* played)
    {
        T* plays = Plays.Start;
        nint end = block.Arms * Lanes<T>.Row;
        for (nint at = 0; at < end; at++)
            plays[at] += played[at] & T.Of(1.0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountExploration(T* played, T* means)
    {
        nint end = block.Arms * Lanes<T>.Row;
        for (nint i = 0; i < Lanes<T>.Row; i++)
        {
            var best = Lanes<T>.Best(means + i, block.Arms, block.Goal);
            T exploits = default;
            for (var at = i; at < end; at += Lanes<T>.Row)
                exploits |= played[at] & T.Equal(means[at], best);
            Explored[i] += T.Select(exploits, default, T.Of(1.0));
        }
    }
}
