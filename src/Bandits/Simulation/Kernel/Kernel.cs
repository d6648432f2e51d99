using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>
/// Plays a block of trials at once, one in each SIMD lane, with no allocation after set-up. It pairs any
/// <see cref="LaneEnvironment{T}"/> with any <see cref="LaneAgent{T}"/>, and names no model or policy.
/// </summary>
internal sealed unsafe class Kernel<T> : TrialRunner
    where T : unmanaged, ILanes<T>
{
    private readonly int[] _policies;
    private readonly bool[] _sumsInVectors;
    private readonly Recorder _recorder;
    private readonly TrialBlock<T> _block;
    private readonly LaneEnvironment<T> _environment;
    private readonly LaneOracle<T>? _oracle;
    private readonly LanePlayer<T>[] _players;

    // One draw serves every arm's reward, since each policy sees only one.
    private readonly LaneStream<T> _noise;

    // The best true mean, summed over the steps so far.
    private readonly T* _bestTotal;
    private readonly T* _regret;

    /// <param name="plan">The environment and its policies.</param>
    /// <param name="policies">The indices of those to play, all of which <see cref="KernelParts{T}"/> can play.</param>
    /// <param name="recorder">Takes the trials' figures.</param>
    /// <param name="progress">Told how many more decisions were made.</param>
    /// <param name="memory">Where the rows live.</param>
    public Kernel(EnvironmentPlan plan, int[] policies, Recorder recorder, Action<long> progress, LaneMemory memory)
        : base(plan, policies.Length, progress, SimulatedWorkPerReport)
    {
        _policies = policies;
        _sumsInVectors = Array.ConvertAll(policies, policy => PlainAr1.Is(plan.Model, plan.Policies[policy]));
        _recorder = recorder;
        _block = new TrialBlock<T>(plan, memory);
        _environment = KernelParts<T>.CreateEnvironment(_block);
        _oracle = plan.MeasuresHindsight ? new LaneOracle<T>(_block, _environment, KernelParts<T>.CreateOwnBelief(_block)) : null;
        _players = Array.ConvertAll(policies, policy => CreatePlayer(plan.Policies[policy]));
        _noise = _environment.Noise(Purpose.Noise, rewards: 1);
        _bestTotal = _block.NewRow();
        _regret = _block.NewRow();
    }

    public override void Run(long firstTrial, int trials, double[][] totals)
    {
        for (var done = 0; done < trials; done += T.Block)
        {
            _block.Start(firstTrial + done, Math.Min(T.Block, trials - done));
            Lanes<T>.Fill(_bestTotal, 0);
            _oracle?.Start();
            foreach (var player in _players)
                player.Start();

            PlayToHorizon(_block.Trials);
            for (var i = 0; i < _players.Length; i++)
                Trials(_players[i].Reward).CopyTo(totals[_policies[i]].AsSpan(done));
        }
    }

    [MethodImpl(Lanes.Loop)]
    protected override void Play(int steps)
    {
        for (var step = 0; step < steps; step++)
        {
            _block.Advance();
            _environment.Advance();
            T* noise = _noise.Draws.Start;
            AddBest(_environment.Means.Start, _bestTotal);
            _oracle?.Play();
            foreach (var player in _players)
                player.Play(_environment, noise);
        }
    }

    [MethodImpl(Lanes.Loop)]
    protected override void Record(int point)
    {
        var count = Plan.Layout.SeriesAt(point);
        for (var i = 0; i < _players.Length; i++)
        {
            var player = _players[i];
            var inVectors = _sumsInVectors[i];
            var row = Plan.Layout.Index(_policies[i], point, Series.Reward);
            Record(row, player.Reward, inVectors);
            Record(row + (int)Series.DynamicRegret, Regret(_bestTotal, player.Reward), inVectors);
            if (_oracle is not null)
                Record(row + (int)Series.HindsightRegret, Regret(_oracle.Reward, player.Reward), inVectors);
            if (count > (int)Series.Exploration)
                Record(row + (int)Series.Exploration, player.Explored, inVectors);
            for (var arm = 0; arm < count - (int)Series.Plays; arm++)
                Record(row + (int)Series.Plays + arm, player.Plays[arm], inVectors);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddBest(T* means, T* total)
    {
        var arms = _block.Arms;
        var goal = _block.Goal;
        if (arms == 2 && goal == Goal.Maximize)
        {
            for (nint i = 0; i < Lanes<T>.Row; i++)
                total[i] += T.Max(means[i], (means + Lanes<T>.Row)[i]);
            return;
        }

        for (nint i = 0; i < Lanes<T>.Row; i++)
            total[i] += Lanes<T>.Best(means + i, arms, goal);
    }

    private LanePlayer<T> CreatePlayer(Policy policy)
    {
        var agent = KernelParts<T>.CreateAgent(_block, policy);
        var holdsOwnBelief = policy is BayesianPolicy { Assume: null } && agent.Belief is not null;
        var needsBelief = Plan.MeasuresExploration && !holdsOwnBelief;
        return new LanePlayer<T>(_block, agent, needsBelief ? KernelParts<T>.CreateOwnBelief(_block) : null);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Record(int index, T* row, bool inVectors)
    {
        if (inVectors)
            _recorder.Add(index, Trials(row));
        else
            _recorder.AddInOrder(index, Trials(row));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T* Regret(T* benchmark, T* reward)
    {
        var better = _block.Goal == Goal.Maximize ? benchmark : reward;
        var worse = _block.Goal == Goal.Maximize ? reward : benchmark;
        T* regret = _regret;
        for (nint i = 0; i < Lanes<T>.Row; i++)
            regret[i] = better[i] - worse[i];
        return regret;
    }

    private ReadOnlySpan<double> Trials(T* row) => new(row, _block.Trials);
}
