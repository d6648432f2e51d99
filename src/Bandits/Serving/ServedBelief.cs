namespace PsOrleans.Bandits;

/// <summary>Several rewards of one arm, taken in as one.</summary>
/// <param name="Count">How many.</param>
/// <param name="Mean">Their mean.</param>
/// <param name="Spread">The sum of their squared deviations from it.</param>
/// <param name="Span">The steps over which they came.</param>
internal readonly record struct PooledRewards(double Count, double Mean, double Spread, double Span);

/// <summary>
/// A belief whose state can be kept elsewhere. An arm's state is saved from a belief about that arm alone, and loaded into a
/// belief about many. Where arms share weights there is one state for all. Servers store these numbers, so their order is fixed.
/// </summary>
internal abstract class ServedBelief(int arms) : Belief(arms)
{
    private double[] _drifted = [];

    /// <summary>How many numbers <see cref="Save"/> writes.</summary>
    public abstract int StateSize { get; }

    /// <summary>Writes the first arm's state.</summary>
    public abstract void Save(Span<double> state);

    public abstract void Load(int arm, ReadOnlySpan<double> state);

    /// <summary>Loads what a state becomes in so many steps of a belief about that arm alone, which it may change.</summary>
    public virtual void LoadDrifted(int arm, ReadOnlySpan<double> state, ServedBelief alone, double steps)
    {
        if (_drifted.Length < state.Length)
            _drifted = new double[state.Length];
        alone.Load(0, state);
        alone.Advance(steps);
        alone.Save(_drifted);
        Load(arm, _drifted.AsSpan(0, state.Length));
    }

    /// <summary>Conditions the first arm on pooled rewards, as if all came at the current step.</summary>
    public abstract void Update(in PooledRewards rewards);

    /// <summary>Takes over, from the prior, what a belief with other parameters had learnt of the first arm.</summary>
    public virtual void Inherit(ServedBelief earlier) => Load(0, earlier.Saved());

    /// <summary>Says how many steps were played, and for how many of them each arm was not, which loaded states cannot.</summary>
    public virtual void Age(long steps, ReadOnlySpan<long> idle)
    {
    }

    /// <summary>The same as <see cref="Belief.Mean"/>, for a caller that will ask nothing else of the arm.</summary>
    public virtual double MeanAlone(int arm) => Mean(arm);

    /// <summary>The steps in which half of what is known of an arm's drift fades, or null if it does not drift.</summary>
    public virtual double? HalfLife(int arm) =>
        Lifetime(arm) is var steps && double.IsFinite(steps)
            ? -Math.Log(2) / MathNet.Numerics.SpecialFunctions.Log1p(-1 / steps)
            : null;

    /// <summary>
    /// Where the arms' draws are independent normals, perhaps after a random choice among such laws, gives them.
    /// </summary>
    public virtual bool TryNormals(Rng rng, bool durable, Span<double> means, Span<double> sds) => false;

    public double[] Saved()
    {
        var state = new double[StateSize];
        Save(state);
        return state;
    }
}
