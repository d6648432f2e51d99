namespace PsOrleans.Bandits;

/// <summary>One policy's agent and running totals on the general path.</summary>
internal sealed class Player
{
    private readonly EnvironmentPlan _plan;

    private readonly Rng _noise = new(0);
    private readonly double _sign;

    // A step counts as exploring if the environment's own model, given this policy's history, prefers another arm. Most agents
    // hold that same belief, and the others need a separate one.
    private readonly BeliefTracker? _separateBelief;
    private readonly LateRewards? _late;

    // For an agent whose belief reads named contexts. Any other never sees them.
    private readonly OfferWriter? _offers;
    private readonly bool _countsExploration;
    private readonly bool _hasFeatures;
    private readonly bool _countsPlays;
    private readonly bool _checksChoices;
    private int _arm;
    private double _reward;

    public Player(EnvironmentPlan plan, int policy, Agent agent, BanditEnvironment environment)
    {
        _plan = plan;
        Policy = policy;
        Environment = environment;
        _sign = plan.Model.Goal.Sign();
        _hasFeatures = !environment.Features.IsEmpty;
        _countsPlays = plan.Measures(Measure.Exploration);
        _checksChoices = Plugin.IsFromPlugin(plan.Policies[policy].GetType());
        Agent = agent;
        _offers = agent.Belief is { ReadsContext: true } ? new OfferWriter(plan.Model.ArmNames()) : null;
        Plays = new long[plan.Model.ArmCount];
        _late = plan.Model.HasLateRewards ? new LateRewards(plan, environment.Features.Length) : null;
        _countsExploration = plan.MeasuresExploration;
        if (_countsExploration && (plan.Policies[policy] is not BayesianPolicy { Assume: null } || Agent.Belief is null))
            _separateBelief = new BeliefTracker(plan.Model, new Future(Lookahead: 0));
    }

    public int Policy { get; }

    public Agent Agent { get; }

    public BanditEnvironment Environment { get; }

    public double Reward { get; private set; }

    public long Explored { get; private set; }

    public long[] Plays { get; }

    public void Start(long trial)
    {
        Agent.Start(_plan.Experiment.Seed, trial);
        _noise.Reset(_plan.Key(trial, Purpose.Noise));
        _separateBelief?.Reset();
        _late?.Clear();
        Reward = 0;
        Explored = 0;
        Array.Clear(Plays);
    }

    public void Choose()
    {
        if (_offers is not null)
            Agent.Belief!.Present(NamedContext(Environment.Offered));
        else if (_hasFeatures)
            Agent.Belief?.Present(Environment.Features);
        if (_hasFeatures)
            _separateBelief?.Current.Present(Environment.Features);

        _arm = _checksChoices ? Agent.ChooseChecked(Environment.Offered) : Agent.Choose(Environment.Offered);
    }

    public void Collect()
    {
        _reward = Environment.Reward(_arm, _noise);
        Reward += Environment.Means[_arm];
        if (_countsPlays)
            Plays[_arm]++;
        if (_countsExploration && IsExploring(_separateBelief?.Current ?? Agent.Belief!))
            Explored++;
    }

    public void Learn()
    {
        if (_late is null)
        {
            Agent.Learn(_arm, _reward);
            _separateBelief?.Learn(_arm, _reward);
            return;
        }

        Agent.Defer(_arm);
        _separateBelief?.Defer(_arm);
        _late.Add(_arm, _reward, Environment.Features, NamedContext([_arm]));
        while (_late.TryTake(out var arm, out var reward))
        {
            Agent.LearnLate(arm, reward, _offers is null ? _late.Features : _late.Context);
            _separateBelief?.LearnLate(arm, reward, _late.Features);
        }
    }

    private ReadOnlySpan<double> NamedContext(scoped ReadOnlySpan<int> arms) =>
        _offers is null ? [] : _offers.Write(Environment.Context, arms, features: Environment.Features);

    private bool IsExploring(Belief belief)
    {
        var best = double.NegativeInfinity;
        foreach (var arm in Environment.Offered)
            best = double.MaxNative(best, _sign * belief.Mean(arm));
        return _sign * belief.Mean(_arm) < best;
    }
}
