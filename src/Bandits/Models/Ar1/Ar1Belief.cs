namespace PsOrleans.Bandits;

/// <summary>A Kalman filter for each arm.</summary>
internal sealed class Ar1Belief : ServedBelief
{
    private readonly Ar1Law[] _laws;
    private readonly double[] _means;
    private readonly double[] _variances;

    public Ar1Belief(Ar1Law[] laws)
        : base(laws.Length)
    {
        (_laws, _means, _variances) = (laws, new double[laws.Length], new double[laws.Length]);
        Reset();
    }

    public override int StateSize => 2;

    public override double Mean(int arm) => _means[arm];

    public override double Variance(int arm) => _variances[arm];

    public override double DurableVariance(int arm)
    {
        var sd = _laws[arm].DurableSd(_variances[arm]);
        return sd * sd;
    }

    public override double NoiseVariance(int arm) => _laws[arm].NoiseVariance;

    public override double Lifetime(int arm) => _laws[arm].Lifetime;

    public override void Draw(Rng rng, Span<double> draws)
    {
        for (var arm = 0; arm < _laws.Length; arm++)
            draws[arm] = Math.FusedMultiplyAdd(Math.Sqrt(_variances[arm]), rng.NextNormal(), _means[arm]);
    }

    public override void DrawDurable(Rng rng, Span<double> draws)
    {
        for (var arm = 0; arm < _laws.Length; arm++)
            draws[arm] = Math.FusedMultiplyAdd(_laws[arm].DurableSd(_variances[arm]), rng.NextNormal(), _means[arm]);
    }

    public override void Reset()
    {
        for (var arm = 0; arm < _laws.Length; arm++)
            (_means[arm], _variances[arm]) = (_laws[arm].Mean, _laws[arm].Variance);
    }

    public override void Save(Span<double> state) => (state[0], state[1]) = (_means[0], _variances[0]);

    public override void Load(int arm, ReadOnlySpan<double> state) => (_means[arm], _variances[arm]) = (state[0], state[1]);

    public override void Update(in PooledRewards rewards) => Update(0, rewards.Mean, _laws[0].NoiseVariance / rewards.Count);

    // The new prior, times the earlier posterior over the earlier prior. Of the earlier variance, this share was explained.
    public override void Inherit(ServedBelief earlier)
    {
        var (was, now, mean, variance) = (((Ar1Belief)earlier)._laws[0], _laws[0], earlier.Mean(0), earlier.Variance(0));
        var explained = was.Variance > 0 ? Math.Max(0, 1 - (variance / was.Variance)) : 0;
        if ((now.Variance * explained) + variance is > 0 and var total)
        {
            _means[0] = now.Mean + (now.Variance / total * ((explained * (was.Mean - now.Mean)) + (mean - was.Mean)));
            _variances[0] = now.Variance / total * variance;
        }
    }

    public override bool TryNormals(Rng rng, bool durable, Span<double> means, Span<double> sds)
    {
        _means.CopyTo(means);
        for (var arm = 0; arm < _laws.Length; arm++)
            sds[arm] = durable ? _laws[arm].DurableSd(_variances[arm]) : Math.Sqrt(_variances[arm]);
        return true;
    }

    protected internal override void Update(int arm, double reward) => Update(arm, reward, _laws[arm].NoiseVariance);

    protected internal override void Drift(double steps)
    {
        for (var arm = 0; arm < _laws.Length; arm++)
        {
            ref readonly var law = ref _laws[arm];
            if (steps == 1)
            {
                _means[arm] = law.Revert(_means[arm]);
                _variances[arm] = law.Widen(_variances[arm]);
                continue;
            }

            var kept = Math.Pow(law.Gamma, steps);
            _means[arm] = law.Mean + (kept * (_means[arm] - law.Mean));
            _variances[arm] = (kept * kept * _variances[arm]) + (law.Variance * (1 - kept) * (1 + kept));
        }
    }

    private void Update(int arm, double reward, double noise)
    {
        var gain = _variances[arm] / (_variances[arm] + noise);
        _means[arm] = Math.FusedMultiplyAdd(gain, reward - _means[arm], _means[arm]);
        _variances[arm] = gain * noise;
    }
}
