using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>Says what the AR(1) kernel can play.</summary>
internal static class Ar1Kernel
{
    // With more arms than this, a block of trials no longer fits in a core's cache.
    private const int MaxArms = 1000;

    public static bool Fits(Model model) =>
        model is Ar1Model { Clip: null, HasLateRewards: false, Goal: Goal.Maximize, ArmCount: <= MaxArms };

    public static bool Fits(Model model, Policy policy) => Fits(model)
        && policy is UniformRandom or PredictiveSampling or ThompsonSampling or PredictiveUcb or PredictiveIds or Greedy
        && policy is not BayesianPolicy { Assume: not null };
}

/// <summary>The AR(1) kernel: a block of trials at once, one in each SIMD lane, with no allocation after set-up.</summary>
internal sealed unsafe class Ar1Kernel<T> : TrialRunner
    where T : unmanaged, ILanes<T>
{
    private readonly int[] _policies;
    private readonly Recorder _recorder;
    private readonly LaneEnvironment<T> _environment;
    private readonly LaneOracle<T>? _oracle;
    private readonly LanePlayer<T>[] _players;
    private readonly T* _regret;
    private int _trials;

    public Ar1Kernel(EnvironmentPlan plan, int[] policies, Recorder recorder, Action<long> progress, LaneMemory memory)
        : base(plan, policies.Length, progress, SimulatedWorkPerReport)
    {
        _policies = policies;
        _recorder = recorder;
        var model = (Ar1Model)plan.Model;
        var armParameters = model.ArmParameters(default);
        var countsPlays = plan.MeasuresExploration;
        _environment = new LaneEnvironment<T>(armParameters, memory);
        _oracle = plan.MeasuresHindsight ? new LaneOracle<T>(armParameters, memory) : null;
        _regret = memory.Rows<T>(1);
        _players = Array.ConvertAll(policies, policy => (LanePlayer<T>)(plan.Policies[policy] switch
        {
            PredictiveSampling ps => new RulePlayer<T, PredictiveRule>(model.ArmParameters(ps.Future), countsPlays, memory),
            ThompsonSampling => new RulePlayer<T, ThompsonRule>(armParameters, countsPlays, memory),
            PredictiveUcb ucb => new RulePlayer<T, UcbRule>(armParameters, countsPlays, memory, ucb.Bonus),
            PredictiveIds => new IdsPlayer<T>(armParameters, countsPlays, memory),
            Greedy => new RulePlayer<T, GreedyRule>(armParameters, countsPlays, memory),
            _ => new RulePlayer<T, RandomRule>(armParameters, countsPlays, memory),
        }));
    }

    // Spare lanes play trials beyond the range, which are not recorded.
    public override void Run(long firstTrial, int trials, double[][] totals)
    {
        _trials = trials;
        _environment.Start(Plan, firstTrial);
        _oracle?.Start(Plan, firstTrial);
        foreach (var player in _players)
            player.Start(Plan, firstTrial);

        PlayToHorizon(trials);
        for (var i = 0; i < _players.Length; i++)
            Trials(_players[i].Reward).CopyTo(totals[_policies[i]]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Play(int steps)
    {
        for (var step = 0; step < steps; step++)
        {
            _environment.Advance();
            _oracle?.Play(_environment);
            foreach (var player in _players)
                player.Play(_environment);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Record(int point)
    {
        var count = Plan.Layout.SeriesAt(point);
        for (var i = 0; i < _players.Length; i++)
        {
            var player = _players[i];
            var row = Plan.Layout.Index(_policies[i], point, Series.Reward);
            _recorder.Add(row, Trials(player.Reward));
            _recorder.Add(row + (int)Series.DynamicRegret, Regret(_environment.BestTotal, player.Reward));
            if (_oracle is not null)
                _recorder.Add(row + (int)Series.HindsightRegret, Regret(_oracle.Reward, player.Reward));
            if (count > (int)Series.Exploration)
                _recorder.Add(row + (int)Series.Exploration, Trials(player.Explored));
            for (var arm = 0; arm < count - (int)Series.Plays; arm++)
                _recorder.Add(row + (int)Series.Plays + arm, Trials(player.Plays + (arm * Lanes<T>.Row)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<double> Regret(T* benchmark, T* reward)
    {
        for (var i = 0; i < Lanes<T>.Row; i++)
            _regret[i] = benchmark[i] - reward[i];
        return Trials(_regret);
    }

    private ReadOnlySpan<double> Trials(T* row) => new(row, _trials);
}
