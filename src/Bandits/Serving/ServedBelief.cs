using MathNet.Numerics;

namespace PsOrleans.Bandits;

/// <summary>A belief about all of an agent's arms, which a server fills from their stored posteriors.</summary>
internal abstract class ServedBelief(int arms) : Belief(arms)
{
    // The probabilities of being best take as many joint draws as give this many values, within these bounds.
    private const int ValuesForBest = 1 << 17;
    private const int MinDrawsForBest = 1 << 9;
    private const int MaxDrawsForBest = 1 << 13;

    /// <summary>Takes an arm's posterior, or with the index 0 the joint one.</summary>
    public abstract void Load(int index, in PosteriorView posterior);

    /// <summary>
    /// A belief like this one, with nothing loaded, about a given number of arms. Only a model with named context is asked.
    /// </summary>
    public virtual ServedBelief WithArmCount(int count) => throw new NotSupportedException();

    /// <summary>How much each field of the presented context matters, if the model takes named context.</summary>
    public virtual IReadOnlyList<FieldEffect> FieldEffects() => [];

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
    public virtual bool TryGetNormals(Rng rng, bool durable, Span<double> means, Span<double> sds) => false;

    /// <summary>Adds each offered arm's posterior probability of being the best of them.</summary>
    public virtual void AddProbabilitiesOfBest(in Turn turn, Span<double> probabilities)
    {
        Span<double> draws = stackalloc double[ArmCount];
        var count = Math.Clamp(ValuesForBest / ArmCount, MinDrawsForBest, MaxDrawsForBest);
        for (var draw = 0; draw < count; draw++)
        {
            DrawScores(turn.Rng, draws, durable: false);
            Propensities.AddForBest(draws, turn, 1.0 / count, probabilities);
        }
    }
}
