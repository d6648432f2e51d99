namespace PsOrleans.Bandits;

/// <summary>A chance for each value of an arm's support: b′ = (1 − q)·posterior + q·prior.</summary>
internal sealed class FiniteFilter(ModulatedParameters law) : ArmFilter
{
    private readonly double[] _values = law.Support.Values;
    private readonly double[] _prior = law.Support.Weights;
    private readonly double[] _chances = [.. law.Support.Weights];

    public override int StateSize => _chances.Length;

    public override double Mean
    {
        get
        {
            var mean = 0.0;
            for (var i = 0; i < _values.Length; i++)
                mean += _chances[i] * _values[i];
            return mean;
        }
    }

    public override double Variance
    {
        get
        {
            var (mean, variance) = (Mean, 0.0);
            for (var i = 0; i < _values.Length; i++)
                variance += _chances[i] * (_values[i] - mean) * (_values[i] - mean);
            return variance;
        }
    }

    public override double DurableVariance => law.DurableVariance(_chances, Mean, Variance);

    // A node stands for the stretch half way to its neighbours. Drawing across it keeps P(θ > x) right between nodes.
    public override double Draw(Rng rng)
    {
        var i = Discrete.Pick(_chances, rng.NextDouble());
        if (!law.IsContinuous || _values.Length == 1)
            return _values[i];
        var below = i > 0 ? _values[i - 1] : Math.Max(-_values[0], (2 * _values[0]) - _values[1]);
        var above = i + 1 < _values.Length ? _values[i + 1] : Math.Min(2 - _values[i], (2 * _values[i]) - _values[i - 1]);
        return (_values[i] + double.Lerp(below, above, rng.NextDouble())) / 2;
    }

    public override double DrawDurable(Rng rng)
    {
        if (law.RevealsAll)
            return Draw(rng);
        if (law.RevealsNothing)
            return Mean;
        var pool = law.Pool;
        return pool.Mean(_chances, Discrete.Pick(_chances, rng.NextDouble()), rng.Next(pool.Size));
    }

    public override void Reset() => _prior.CopyTo(_chances, 0);

    public override void Update(double reward)
    {
        var (values, chances, total) = (_values, _chances, 0.0);
        for (var i = 0; i < values.Length; i++)
            total += chances[i] = (chances[i] + Floor) * Likelihood(values[i], reward);

        // A reward that no value allows teaches nothing.
        if (total == 0)
        {
            Reset();
            return;
        }

        for (var i = 0; i < values.Length; i++)
            chances[i] /= total;
    }

    public override void Update(in RewardStatistics rewards) => Reweigh(_chances, _values, rewards);

    public override void Save(Span<double> state) => _chances.CopyTo(state);

    // A Beta law that never drifts is saved as its sum and count, and takes nodes only for a future that ends.
    public override void Load(ReadOnlySpan<double> state)
    {
        if (state.Length == _chances.Length)
        {
            state.CopyTo(_chances);
            return;
        }

        Reset();
        Update(new RewardStatistics(state[1], state[0] / Math.Max(state[1], double.Epsilon), 0, 0));
    }

    // In this form the prior is a fixed point to the last bit, so arms that should tie do.
    public override void Drift(double steps)
    {
        var redraw = law.RedrawWithin(steps);
        var (prior, chances) = (_prior, _chances);
        for (var i = 0; i < chances.Length; i++)
            chances[i] = redraw == 1 ? prior[i] : chances[i] + (redraw * (prior[i] - chances[i]));
    }
}
