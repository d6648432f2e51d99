namespace PsOrleans.Bandits;

/// <summary>One policy's agent and running totals on the general path.</summary>
internal sealed class Player
{
    private readonly EnvironmentPlan _plan;

    private readonly Rng _noise = new(0);
    private readonly double _sign;

    // A step counts as exploring if the environment's own model, given this policy's history, prefers another arm. Most agents
    // hold that very belief, and the others need a separate one.
    private readonly Belief? _trueBelief;
    private readonly bool _hasSeparateBelief;
    private readonly bool _hasFeatures;
    private readonly bool _countsPlays;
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
        Agent = agent;
        Plays = new long[plan.Model.ArmCount];
        if (plan.MeasuresExploration)
        {
            _hasSeparateBelief = plan.Policies[policy] is not BayesianPolicy { Assume: null } || Agent.Belief is null;
            _trueBelief = _hasSeparateBelief ? plan.Model.CreateBelief(new Future(Lookahead: 0)) : Agent.Belief;
        }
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
        if (_hasSeparateBelief)
            _trueBelief!.Reset();
        Reward = 0;
        Explored = 0;
        Array.Clear(Plays);
    }

    public void Choose()
    {
        if (_hasFeatures)
        {
            Agent.Belief?.Present(Environment.Features);
            if (_hasSeparateBelief)
                _trueBelief!.Present(Environment.Features);
        }

        _arm = Agent.Choose(Environment.Offered);
    }

    public void Collect()
    {
        _reward = Environment.Reward(_arm, _noise);
        Reward += Environment.Means[_arm];
        if (_countsPlays)
            Plays[_arm]++;
        if (_trueBelief is not null)
            CountExploration(_trueBelief, Environment.Offered, _arm, _reward);
    }

    public void Learn() => Agent.Learn(_arm, _reward);

    private void CountExploration(Belief belief, ReadOnlySpan<int> offered, int played, double reward)
    {
        var best = double.NegativeInfinity;
        foreach (var arm in offered)
            best = double.MaxNative(best, _sign * belief.Mean(arm));
        Explored += _sign * belief.Mean(played) < best ? 1 : 0;

        if (_hasSeparateBelief)
        {
            belief.Update(played, reward);
            belief.Drift(1);
        }
    }
}
