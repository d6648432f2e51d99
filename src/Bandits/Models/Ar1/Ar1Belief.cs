namespace PsOrleans.Bandits;

/// <summary>A Kalman filter for each arm.</summary>
internal sealed class Ar1Belief : ServedBelief
{
    private readonly Ar1Parameters[] _parameters;
    private readonly double[] _means;
    private readonly double[] _variances;

    public Ar1Belief(Ar1Parameters[] armParameters)
        : base(armParameters.Length)
    {
        _parameters = armParameters;
        _means = new double[armParameters.Length];
        _variances = new double[armParameters.Length];
        Reset();
    }

    public override double Mean(int arm) => _means[arm];

    public override double Variance(int arm) => _variances[arm];

    public override double DurableVariance(int arm)
    {
        var sd = _parameters[arm].DurableSd(_variances[arm]);
        return sd * sd;
    }

    public override double NoiseVariance(int arm) => _parameters[arm].NoiseVariance;

    public override double Lifetime(int arm) => _parameters[arm].Lifetime;

    public override void Draw(Rng rng, Span<double> draws)
    {
        for (var arm = 0; arm < _parameters.Length; arm++)
            draws[arm] = Math.FusedMultiplyAdd(Math.Sqrt(_variances[arm]), rng.NextNormal(), _means[arm]);
    }

    public override void DrawDurable(Rng rng, Span<double> draws)
    {
        for (var arm = 0; arm < _parameters.Length; arm++)
            draws[arm] = Math.FusedMultiplyAdd(_parameters[arm].DurableSd(_variances[arm]), rng.NextNormal(), _means[arm]);
    }

    public override void Reset()
    {
        for (var arm = 0; arm < _parameters.Length; arm++)
        {
            _means[arm] = _parameters[arm].Mean;
            _variances[arm] = _parameters[arm].Variance;
        }
    }

    public override bool TryGetNormals(Rng rng, bool durable, Span<double> means, Span<double> sds)
    {
        _means.CopyTo(means);
        for (var arm = 0; arm < _parameters.Length; arm++)
            sds[arm] = durable ? _parameters[arm].DurableSd(_variances[arm]) : Math.Sqrt(_variances[arm]);
        return true;
    }

    internal override bool TryCopy(Belief source)
    {
        ((Ar1Belief)source)._means.CopyTo(_means, 0);
        ((Ar1Belief)source)._variances.CopyTo(_variances, 0);
        return true;
    }

    protected internal override void UpdateTotal(int arm, long count, double mean, double spread) =>
        Ar1Parameters.Update(ref _means[arm], ref _variances[arm], mean, _parameters[arm].NoiseVariance / count);

    protected internal override void Update(int arm, double reward) =>
        Ar1Parameters.Update(ref _means[arm], ref _variances[arm], reward, _parameters[arm].NoiseVariance);

    protected internal override void Drift(double steps)
    {
        for (var arm = 0; arm < _parameters.Length; arm++)
            _parameters[arm].Drift(ref _means[arm], ref _variances[arm], steps);
    }

    public override void Load(int index, in PosteriorView posterior)
    {
        _means[index] = posterior.State[0];
        _variances[index] = posterior.State[1];
    }
}
