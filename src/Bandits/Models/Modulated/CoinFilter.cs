using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary><see cref="FiniteFilter"/> for a prior of two values, the paper's usual case, with its loops written out.</summary>
internal sealed class CoinFilter(ModulatedParameters parameters) : ArmFilter
{
    /// <summary>How many of a random word's low bits pick a message. The other 52 pick the value.</summary>
    public const int MessageBits = 12;

    private readonly double _low = parameters.Support.Values[0];
    private readonly double _high = parameters.Support.Values[1];
    private readonly (double Low, double High) _prior = (parameters.Support.Weights[0], parameters.Support.Weights[1]);
    private (double Low, double High) _probabilities = (parameters.Support.Weights[0], parameters.Support.Weights[1]);

    public override int StateSize => 2;

    public override double Mean => (_probabilities.Low * _low) + (_probabilities.High * _high);

    public override double Variance => _probabilities.Low * _probabilities.High * (_high - _low) * (_high - _low);

    public override double DurableVariance =>
        parameters.DurableVariance([_probabilities.Low, _probabilities.High], Mean, Variance);

    public override double Draw(Rng rng) =>
        parameters.Support.Values[Unsafe.BitCast<bool, byte>(rng.NextDouble() < _probabilities.High)];

    public override double DrawDurable(Rng rng)
    {
        if (parameters.RevealsAll)
            return Draw(rng);
        if (parameters.RevealsNothing)
            return Mean;

        var pool = parameters.Pool;
        var word = rng.NextWord();
        var value = Unsafe.BitCast<bool, byte>((long)(word >> MessageBits) < _probabilities.High * (1L << 52));
        var message = pool.Message(value, (((int)word & ((1 << MessageBits) - 1)) * pool.Size) >> MessageBits);
        var low = _probabilities.Low * message[0];
        var high = _probabilities.High * message[1];
        return ((low * _low) + (high * _high)) / (low + high);
    }

    public override void Reset() => _probabilities = _prior;

    public override void Update(double reward)
    {
        var low = (_probabilities.Low + Floor) * Likelihood(_low, reward);
        var high = (_probabilities.High + Floor) * Likelihood(_high, reward);
        _probabilities = low + high > 0 ? (low / (low + high), high / (low + high)) : _prior;
    }

    public override void Update(in RewardStatistics rewards)
    {
        Span<double> probabilities = [_probabilities.Low, _probabilities.High];
        Reweigh(probabilities, parameters.Support.Values, rewards);
        Load(probabilities);
    }

    public override void Save(Span<double> state)
    {
        state[0] = _probabilities.Low;
        state[1] = _probabilities.High;
    }

    public override void Load(ReadOnlySpan<double> state) => _probabilities = (state[0], state[1]);

    public override void Drift(double steps)
    {
        var redraw = parameters.RedrawWithin(steps);
        var low = _probabilities.Low + (redraw * (_prior.Low - _probabilities.Low));
        var high = _probabilities.High + (redraw * (_prior.High - _probabilities.High));
        _probabilities = redraw == 1 ? _prior : (low, high);
    }
}
