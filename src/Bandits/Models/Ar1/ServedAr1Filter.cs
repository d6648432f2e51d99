namespace PsOrleans.Bandits;

/// <summary>One served arm's Kalman filter.</summary>
internal sealed class ServedAr1Filter(Ar1Parameters parameters) : PosteriorFilter
{
    private readonly Ar1Parameters _parameters = parameters;
    private double _mean = parameters.Mean;
    private double _variance = parameters.Variance;

    public override int StateSize => 2;

    public override void Reset() => Load([_parameters.Mean, _parameters.Variance]);

    public override void Load(ReadOnlySpan<double> state)
    {
        _mean = state[0];
        _variance = state[1];
    }

    public override void Save(Span<double> state)
    {
        state[0] = _mean;
        state[1] = _variance;
    }

    public override void Drift(double elapsed) => _parameters.Drift(ref _mean, ref _variance, elapsed);

    public override void Update(in RewardStatistics rewards, ReadOnlySpan<double> context) =>
        Ar1Parameters.Update(ref _mean, ref _variance, rewards.Mean, _parameters.NoiseVariance / rewards.Count);

    // The new posterior is the new prior times the likelihood, and the likelihood is the earlier posterior over its prior.
    public override void Inherit(PosteriorFilter earlier)
    {
        var old = (ServedAr1Filter)earlier;
        var oldPrior = old._parameters;
        var explainedShare = oldPrior.Variance > 0 ? Math.Max(0, 1 - (old._variance / oldPrior.Variance)) : 0;
        var total = (_parameters.Variance * explainedShare) + old._variance;
        if (!(total > 0))
            return;

        var gain = _parameters.Variance / total;
        var evidence = (explainedShare * (oldPrior.Mean - _parameters.Mean)) + (old._mean - oldPrior.Mean);
        _mean = _parameters.Mean + (gain * evidence);
        _variance = gain * old._variance;
    }
}
