namespace PsOrleans.Bandits;

/// <summary>One trial's environment on the general path, with the running totals of its oracles.</summary>
internal sealed class SimulatedEnvironment(EnvironmentPlan plan)
{
    private readonly Belief? _oracle = plan.MeasuresHindsight ? plan.Model.CreateBelief(new Future(Lookahead: 0)) : null;
    private readonly Rng _drift = new(0);
    private readonly Rng _oracleNoise = new(0);
    private readonly double _sign = plan.Model.Goal.Sign();
    private bool _started;

    public BanditEnvironment Environment { get; } = plan.Model.CreateEnvironment();

    /// <summary>The best true mean, summed over the steps so far, and signed so that more is better.</summary>
    public double BestTotal { get; private set; }

    /// <summary>What the hindsight oracle has earned, in the same way.</summary>
    public double OracleTotal { get; private set; }

    public void Start(long trial)
    {
        _drift.Reset(plan.Key(trial, Purpose.Drift));
        _oracleNoise.Reset(plan.Key(trial, Purpose.Oracle));
        _oracle?.Reset();
        _started = false;
        BestTotal = 0;
        OracleTotal = 0;
    }

    public void Advance()
    {
        if (_started)
            Environment.Advance(_drift);
        else
            Environment.Start(_drift);
        _started = true;

        var offered = Environment.Offered;
        var means = Environment.Means;
        var best = _sign * means[offered[0]];
        foreach (var arm in offered[1..])
            best = double.MaxNative(best, _sign * means[arm]);
        BestTotal += best;
        if (_oracle is not null)
            PlayOracle(_oracle, offered);
    }

    // The hindsight oracle is greedy and sees every arm. It plays the same truth as the policies, which pairs the regret.
    private void PlayOracle(Belief oracle, ReadOnlySpan<int> offered)
    {
        if (Environment.Features is { IsEmpty: false } features)
            oracle.Present(features);
        var best = double.NegativeInfinity;
        var earned = 0.0;
        foreach (var arm in offered)
        {
            var mean = _sign * oracle.Mean(arm);
            if (best < mean)
            {
                best = mean;
                earned = _sign * Environment.Means[arm];
            }
        }

        OracleTotal += earned;
        foreach (var arm in offered)
            oracle.Update(arm, Environment.Reward(arm, _oracleNoise));
        oracle.Drift(1);
    }
}
