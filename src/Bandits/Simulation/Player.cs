namespace PsOrleans.Bandits;

/// <summary>One policy's agent and running totals on the general path.</summary>
internal sealed class Player
{
    private readonly EnvironmentPlan _plan;
    private readonly Agent _agent;
    private readonly Rng _noise = new(0);
    private readonly double _sign;

    // Exploration is judged by the environment's own model, given this policy's history. Most agents hold just that belief.
    private readonly Belief? _judge;
    private readonly bool _judgeIsSeparate;

    public Player(EnvironmentPlan plan, int policy)
    {
        (_plan, Policy, _sign) = (plan, policy, plan.Model.Goal.Sign());
        _agent = plan.Policies[policy].Create(plan.Setting);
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

    public void Present(ReadOnlySpan<double> features)
    {
        _agent.Belief?.Present(features);
        if (_judgeIsSeparate)
            _judge!.Present(features);
    }

    public void Play(BanditEnvironment environment, ReadOnlySpan<int> offered)
    {
        var arm = _agent.Choose(offered);
        var reward = environment.Reward(arm, _noise);
        Reward += environment.Means[arm];
        Plays[arm]++;
        if (_judge is not null)
            Judge(_judge, offered, arm, reward);
        _agent.Learn(arm, reward);
    }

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
