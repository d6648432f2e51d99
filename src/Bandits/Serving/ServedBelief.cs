using MathNet.Numerics;

namespace PsOrleans.Bandits;

/// <summary>A belief about all of an agent's arms, which a server fills from their stored posteriors.</summary>
internal abstract class ServedBelief(int arms) : Belief(arms)
{
    // The probabilities of being best take as many joint draws as give this many values, within these bounds.
    private const int ValuesForBest = 1 << 17;
    private const int MinDrawsForBest = 1 << 9;
    private const int MaxDrawsForBest = 1 << 13;

    private double[] _drifted = [];

    /// <summary>Loads what a posterior has drifted to since it was saved.</summary>
    /// <param name="index">The arm's index, or 0 for a joint posterior.</param>
    /// <param name="state">The posterior as it was saved.</param>
    /// <param name="elapsed">The time since, in the unit of the agent's clock.</param>
    /// <param name="filter">The posterior's filter, which this may change.</param>
    public virtual void LoadDrifted(int index, ReadOnlySpan<double> state, double elapsed, PosteriorFilter filter)
    {
        if (_drifted.Length < state.Length)
            _drifted = new double[state.Length];

        filter.Load(state);
        if (elapsed > 0)
            filter.Drift(elapsed);
        filter.Save(_drifted);
        Load(index, _drifted.AsSpan(0, state.Length));
    }

    /// <summary>Says how many steps were played in all, and how many ago each arm was last played.</summary>
    public virtual void SetIdleSteps(long steps, ReadOnlySpan<long> idle)
    {
    }

    /// <summary>The same as <see cref="Belief.Mean"/>, and cheaper where nothing else will be asked of the arm.</summary>
    public virtual double MeanOnly(int arm) => Mean(arm);

    /// <summary>The steps in which half of what is known of an arm's drift fades, or null if it does not drift.</summary>
    public virtual double? HalfLife(int arm)
    {
        var lifetime = Lifetime(arm);
        return double.IsFinite(lifetime) ? -Math.Log(2) / SpecialFunctions.Log1p(-1 / lifetime) : null;
    }

    /// <summary>
    /// Gives the means and standard deviations of the arms' draws, if those are independent normals. A belief that is a mixture
    /// may first draw one of its components.
    /// </summary>
    public virtual bool TryNormals(Rng rng, bool durable, Span<double> means, Span<double> sds) => false;

    /// <summary>Adds each offered arm's posterior probability of being the best of them.</summary>
    public virtual void AddProbabilitiesOfBest(in Turn turn, Span<double> probabilities)
    {
        Span<double> draws = stackalloc double[ArmCount];
        var count = Math.Clamp(ValuesForBest / ArmCount, MinDrawsForBest, MaxDrawsForBest);
        for (var draw = 0; draw < count; draw++)
        {
            DrawOrder(turn.Rng, draws, durable: false);
            Propensities.AddForBest(draws, turn, 1.0 / count, probabilities);
        }
    }

    /// <summary>Takes a state that a <see cref="PosteriorFilter"/> of this model saved.</summary>
    protected abstract void Load(int index, ReadOnlySpan<double> state);
}
