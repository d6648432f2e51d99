namespace PsOrleans.Bandits;

/// <summary>One policy's agent and running totals on the general path.</summary>
internal sealed class Player
{
    private readonly EnvironmentPlan _plan;
    private readonly BanditEnvironment _environment;
    private readonly Agent _agent;
    private readonly Rng _noise = new(0);
    private readonly double _sign;

    // Exploration is judged by the environment's own model, given this policy's history. Most agents hold just that belief.
    private readonly Belief? _judge;
    private readonly bool _judgeIsSeparate;
    private readonly bool _hasFeatures;
    private readonly bool _countsPlays;
    private int _arm;
    private double _reward;

    public Player(EnvironmentPlan plan, int policy, BanditEnvironment environment)
    {
        (_plan, Policy, _environment, _sign) = (plan, policy, environment, plan.Model.Goal.Sign());
        (_hasFeatures, _countsPlays) = (!environment.Features.IsEmpty, plan.Measures(Measure.Exploration));
        _agent = plan.LiveAgents?.Invoke(policy) ?? plan.Policies[policy].Create(plan.Setting);
        Plays = new long[plan.Model.ArmCount];
        if (plan.MeasuresExploration)
        {
            _judgeIsSeparate = plan.Policies[policy] is not BayesianPolicy { Assume: null } || _agent.Belief is null;
            _judge = _judgeIsSeparate ? plan.Model.CreateBelief(new Future(Lookahead: 0)) : _agent.Belief;
        }
    }

    public int Policy { get; }

    public double Reward { get; private set; }

    public long Explored { get; private set; }

    public long[] Plays { get; }

    public void Start(long trial)
    {
        _agent.Start(_plan.Experiment.Seed, trial);
        _noise.Reset(_plan.Key(trial, Purpose.Noise));
        if (_judgeIsSeparate)
            _judge!.Reset();
        (Reward, Explored) = (0, 0);
        Array.Clear(Plays);
    }

    public void Ask() => _agent.Ask(_environment.Offered, _environment.Features);

    public void Choose()
    {
        if (_hasFeatures)
        {
            _agent.Belief?.Present(_environment.Features);
            if (_judgeIsSeparate)
                _judge!.Present(_environment.Features);
        }

        _arm = _agent.Choose(_environment.Offered);
    }

    public void Collect()
    {
        _reward = _environment.Reward(_arm, _noise);
        Reward += _environment.Means[_arm];
        if (_countsPlays)
            Plays[_arm]++;
        if (_judge is not null)
            Judge(_judge, _environment.Offered, _arm, _reward);
    }

    public void Learn() => _agent.Learn(_arm, _reward);

    private void Judge(Belief judge, ReadOnlySpan<int> offered, int played, double reward)
    {
        var best = double.NegativeInfinity;
        foreach (var arm in offered)
            best = double.MaxNative(best, _sign * judge.Mean(arm));
        Explored += _sign * judge.Mean(played) < best ? 1 : 0;

        if (_judgeIsSeparate)
        {
            judge.Update(played, reward);
            judge.Drift(1);
        }
    }
}
