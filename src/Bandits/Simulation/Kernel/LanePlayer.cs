using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>One policy's agent and running totals for a block of trials. See <see cref="Player"/>.</summary>
/// <param name="block">The trials.</param>
/// <param name="agent">The policy's agent.</param>
/// <param name="separateBelief">
/// The environment's own belief, by which exploration is measured, if the agent does not hold it already.
/// </param>
internal sealed unsafe class LanePlayer<T>(TrialBlock<T> block, LaneAgent<T> agent, LaneBelief<T>? separateBelief)
    where T : unmanaged, ILanes<T>
{
    private readonly bool _countsPlays = block.Plan.Measures(Measure.Exploration);
    private readonly LaneBelief<T>? _explorationBelief = block.Plan.MeasuresExploration ? separateBelief ?? agent.Belief : null;
    private readonly T* _means = block.NewRow();
    private readonly T* _levels = block.NewRow();
    private readonly T* _scales = block.NewRow();
    private readonly T* _rewards = block.NewRow();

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

    /// <summary>Plays a step, whose rewards take this row of draws.</summary>
    [MethodImpl(Lanes.Loop)]
    public void Play(LaneEnvironment<T> environment, T* noise)
    {
        agent.Choose();
        Collect(agent.Played.Start, environment);
        environment.ComputeRewards(_levels, _scales, noise, _rewards);
        if (_countsPlays)
            CountPlays(agent.Played.Start);
        if (_explorationBelief is not null)
            CountExploration(agent.Played.Start, _explorationBelief.Means().Start);
        agent.Learn(_rewards);
        separateBelief?.Learn(agent.Played, _rewards);
    }

    // Gathers the played arms' levels and scales, and adds their true means to the reward.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Collect(T* played, LaneEnvironment<T> environment)
    {
        Lanes<T>.Gather(played, environment.Levels.Start, environment.Scales, _levels, _scales);
        T* means = _levels;
        if (environment.Means.Start != environment.Levels.Start)
        {
            means = _means;
            Lanes<T>.Gather(played, environment.Means.Start, environment.Scales, means, _scales);
        }

        T* total = Reward;
        for (nint i = 0; i < Lanes<T>.Row; i++)
            total[i] += means[i];
    }

    [MethodImpl(Lanes.Loop)]
    private void CountPlays(T* played)
    {
        T* plays = Plays.Start;
        nint end = block.Arms * Lanes<T>.Row;
        for (nint at = 0; at < end; at++)
            plays[at] += played[at] & T.Of(1.0);
    }

    [MethodImpl(Lanes.Loop)]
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
