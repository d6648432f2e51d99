namespace PsOrleans.Bandits;

/// <summary>A Kalman filter for each arm.</summary>
internal sealed class Ar1Belief : Belief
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

    protected internal override void Update(int arm, double reward)
    {
        var noise = _laws[arm].NoiseVariance;
        var gain = _variances[arm] / (_variances[arm] + noise);
        _means[arm] = Math.FusedMultiplyAdd(gain, reward - _means[arm], _means[arm]);
        _variances[arm] = gain * noise;
    }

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
}
