namespace PsOrleans.Bandits;

/// <summary>A chance for each value of an arm's support: b′ = (1 − q)·posterior + q·prior.</summary>
internal sealed class FiniteFilter(ModulatedLaw law) : ArmFilter
{
    // No value is ever quite ruled out, so a belief that is wrong about the world can recover, and never underflows.
    private const double Floor = 1e-200;

    // The durable variance averages about this many messages.
    private const int MessagesForVariance = 256;

    private readonly double[] _values = law.Support.Values;
    private readonly double[] _prior = law.Support.Weights;
    private readonly double[] _chances = [.. law.Support.Weights];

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

    public override double DurableVariance => law.RevealsNothing ? 0 : law.RevealsAll ? Variance : Math.Min(PoolVariance(), Variance);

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
        var isWhole = reward * (1 - reward) == 0;
        for (var i = 0; i < values.Length; i++)
        {
            var likelihood = isWhole ? Math.Abs(1 - reward - values[i]) : Math.Pow(values[i], reward) * Math.Pow(1 - values[i], 1 - reward);
            total += chances[i] = (chances[i] + Floor) * likelihood;
        }

        // A reward that no value allows teaches nothing.
        if (total == 0)
        {
            Reset();
            return;
        }

        for (var i = 0; i < values.Length; i++)
            chances[i] /= total;
    }

    // In this form the prior is a fixed point to the last bit, so arms that should tie do.
    public override void Drift(double steps)
    {
        var redraw = steps == 1 ? law.Redraw : 1 - Math.Pow(1 - law.Redraw, steps);
        var (prior, chances) = (_prior, _chances);
        for (var i = 0; i < chances.Length; i++)
            chances[i] = redraw == 1 ? prior[i] : chances[i] + (redraw * (prior[i] - chances[i]));
    }

    // The pool is sorted, so evenly spaced messages are a stratified sample of it.
    private double PoolVariance()
    {
        var (pool, mean, variance) = (law.Pool, Mean, 0.0);
        for (var value = 0; value < _values.Length; value++)
        {
            var taken = (int)Math.Min(pool.Size, Math.Ceiling((_chances[value] * MessagesForVariance) - 1e-3));
            for (var i = 0; i < taken; i++)
            {
                var gap = pool.Mean(_chances, value, ((2 * i) + 1) * pool.Size / (2 * taken)) - mean;
                variance += _chances[value] * gap * gap / taken;
            }
        }

        return variance;
    }
}
