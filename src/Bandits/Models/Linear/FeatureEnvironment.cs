namespace PsOrleans.Bandits;

/// <param name="design">The arms and weights.</param>
/// <param name="noise">σ for a linear model, or null for a logistic one.</param>
internal sealed class FeatureEnvironment(Design design, double? noise) : BanditEnvironment(design.Arms)
{
    private readonly double[] _states = new double[design.Size];
    private readonly double[] _stepSds = Array.ConvertAll(design.Gammas, gamma => Math.Sqrt((1 - gamma) * (1 + gamma)));
    private readonly double[] _features = new double[design.RedrawsFeatures ? design.Arms * design.Size : 0];

    public override ReadOnlySpan<double> Features => _features;

    public override void Start(Rng rng)
    {
        foreach (ref var state in _states.AsSpan())
            state = rng.NextNormal();
        SetMeans(rng);
    }

    public override void Advance(Rng rng)
    {
        var states = _states;
        var gammas = design.Gammas;
        for (var i = 0; i < states.Length; i++)
            states[i] = (gammas[i] * states[i]) + (_stepSds[i] * rng.NextNormal());
        SetMeans(rng);
    }

    public override double Reward(int arm, Rng rng) =>
        noise is { } sd ? Means[arm] + (sd * rng.NextNormal()) : rng.NextBernoulli(Means[arm]);

    private void SetMeans(Rng rng)
    {
        if (_features.Length > 0)
        {
            foreach (ref var feature in _features.AsSpan())
                feature = rng.NextNormal();
            design.Set(_features);
        }

        var means = Means;
        for (var arm = 0; arm < means.Length; arm++)
            means[arm] = design.Predict(arm, _states);
        if (noise is null)
            Sigmoid.Apply(means);
    }
}
