using System.Runtime.InteropServices;

namespace PsOrleans.Bandits;

/// <summary>A probability for each value of an arm's support: b′ = (1 − q)·posterior + q·prior.</summary>
internal sealed class FiniteFilter(ModulatedParameters parameters) : ArmFilter
{
    private readonly double[] _values = parameters.Support.Values;
    private readonly double[] _prior = parameters.Support.Weights;
    private readonly double[] _probabilities = [.. parameters.Support.Weights];

    public override int StateSize => _probabilities.Length;

    public override double Mean
    {
        get
        {
            var mean = 0.0;
            for (var i = 0; i < _values.Length; i++)
                mean += _probabilities[i] * _values[i];
            return mean;
        }
    }

    public override double Variance
    {
        get
        {
            var mean = Mean;
            var variance = 0.0;
            for (var i = 0; i < _values.Length; i++)
                variance += _probabilities[i] * (_values[i] - mean) * (_values[i] - mean);
            return variance;
        }
    }

    public override double DurableVariance => parameters.DurableVariance(_probabilities, Mean, Variance);

    public override double Draw(Rng rng)
    {
        var i = Discrete.Pick(_probabilities, rng.NextDouble());
        return parameters.IsContinuous && _values.Length > 1 ? parameters.Support.DrawNear(i, rng.NextDouble()) : _values[i];
    }

    public override double DrawDurable(Rng rng)
    {
        if (parameters.RevealsAll)
            return Draw(rng);
        if (parameters.RevealsNothing)
            return Mean;
        var pool = parameters.Pool;
        return pool.Mean(_probabilities, Discrete.Pick(_probabilities, rng.NextDouble()), rng.Next(pool.Size));
    }

    public override void Reset() => _prior.CopyTo(_probabilities, 0);

    public override void Update(double reward)
    {
        var values = _values;
        var probabilities = _probabilities;
        var total = 0.0;
        for (var i = 0; i < values.Length; i++)
        {
            var weight = (probabilities[i] + Floor) * Likelihood(values[i], reward);
            probabilities[i] = weight;
            total += weight;
        }

        // A reward that no value allows teaches nothing.
        if (total == 0)
        {
            Reset();
            return;
        }

        for (var i = 0; i < values.Length; i++)
            probabilities[i] /= total;
    }

    public override void Update(in RewardStatistics rewards) => Reweigh(_probabilities, _values, rewards);

    public override void Save(Span<double> state) => _probabilities.CopyTo(state);

    // A Beta distribution that never drifts is saved as its sum and count. With a finite lookahead it is loaded into this filter,
    // whose nodes are then weighed by those rewards.
    public override void Load(ReadOnlySpan<double> state)
    {
        if (state.Length == _probabilities.Length)
        {
            state.CopyTo(_probabilities);
            return;
        }

        Reset();
        var sum = state[0];
        var count = state[1];
        Update(new RewardStatistics(count, sum / Math.Max(count, double.Epsilon)));
    }

    // In this form the prior is a fixed point to the last bit, so arms that should tie do.
    public override void Drift(double steps)
    {
        var redraw = parameters.RedrawWithin(steps);
        var prior = _prior;
        var probabilities = _probabilities;
        if (redraw == 1)
        {
            Reset();
            return;
        }

        var priorVectors = MemoryMarshal.Cast<double, Double4>(prior.AsSpan());
        var vectors = MemoryMarshal.Cast<double, Double4>(probabilities.AsSpan());
        for (var i = 0; i < vectors.Length; i++)
            vectors[i] += redraw * (priorVectors[i] - vectors[i]);
        for (var i = Double4.Count * vectors.Length; i < probabilities.Length; i++)
            probabilities[i] += redraw * (prior[i] - probabilities[i]);
    }
}
