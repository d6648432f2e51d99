using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary><see cref="FiniteFilter"/> for a prior of two values, the paper's usual case, with its loops written out.</summary>
internal sealed class CoinFilter(ModulatedParameters law) : ArmFilter
{
    private readonly double _low = law.Support.Values[0];
    private readonly double _high = law.Support.Values[1];
    private readonly (double Low, double High) _prior = (law.Support.Weights[0], law.Support.Weights[1]);
    private (double Low, double High) _chances = (law.Support.Weights[0], law.Support.Weights[1]);

    public override int StateSize => 2;

    public override double Mean => (_chances.Low * _low) + (_chances.High * _high);

    public override double Variance => _chances.Low * _chances.High * (_high - _low) * (_high - _low);

    public override double DurableVariance => law.DurableVariance([_chances.Low, _chances.High], Mean, Variance);

    public override double Draw(Rng rng) => law.Support.Values[Unsafe.BitCast<bool, byte>(rng.NextDouble() < _chances.High)];

    public override double DrawDurable(Rng rng)
    {
        if (law.RevealsAll)
            return Draw(rng);
        if (law.RevealsNothing)
            return Mean;

        // One word's top 52 bits pick the value, and its low 12 the message.
        var (pool, word) = (law.Pool, rng.NextWord());
        var value = Unsafe.BitCast<bool, byte>((long)(word >> 12) < _chances.High * (1L << 52));
        var message = pool.Message(value, (((int)word & 0xFFF) * pool.Size) >> 12);
        var (low, high) = (_chances.Low * message[0], _chances.High * message[1]);
        return ((low * _low) + (high * _high)) / (low + high);
    }

    public override void Reset() => _chances = _prior;

    public override void Update(double reward)
    {
        var (low, high) = (
            (_chances.Low + Floor) * Likelihood(_low, reward),
            (_chances.High + Floor) * Likelihood(_high, reward));
        _chances = low + high > 0 ? (low / (low + high), high / (low + high)) : _prior;
    }

    public override void Update(in RewardStatistics rewards)
    {
        Span<double> chances = [_chances.Low, _chances.High];
        Reweigh(chances, law.Support.Values, rewards);
        Load(chances);
    }

    public override void Save(Span<double> state) => (state[0], state[1]) = _chances;

    public override void Load(ReadOnlySpan<double> state) => _chances = (state[0], state[1]);

    public override void Drift(double steps)
    {
        var redraw = law.RedrawWithin(steps);
        _chances = redraw == 1
            ? _prior
            : (_chances.Low + (redraw * (_prior.Low - _chances.Low)), _chances.High + (redraw * (_prior.High - _chances.High)));
    }
}
