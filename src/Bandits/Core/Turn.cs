namespace PsOrleans.Bandits;

/// <summary>
/// The inputs to one decision of a <see cref="BayesianPolicy"/>, other than its belief: random numbers, the offered arms, the
/// step's number and the goal.
/// </summary>
public readonly ref struct Turn
{
    /// <summary>The agent's random numbers.</summary>
    public required Rng Rng { get; init; }

    /// <summary>The arms on offer, in ascending order. The scores of others are ignored.</summary>
    public required ReadOnlySpan<int> Offered { get; init; }

    /// <summary>Which step this is, from 1.</summary>
    public required long Step { get; init; }

    /// <summary>Whether the highest or the lowest score will be played.</summary>
    public required Goal Goal { get; init; }

    /// <summary>For every arm, how many of its plays have not had their rewards yet. It may be empty if there are none.</summary>
    public ReadOnlySpan<double> Pending { get; init; }

    /// <summary>
    /// The share of an arm's durable variance w that will be left once its pending rewards have come: R/(R + nw), where R is the
    /// rest of a reward's variance. The number of plays n is capped at the arm's lifetime.
    /// </summary>
    internal double VarianceShareAfterPending(Belief belief, int arm)
    {
        if (Pending.IsEmpty || Pending[arm] == 0)
            return 1;

        var durable = belief.DurableVariance(arm);
        var rest = Math.Max(0, belief.Variance(arm) - durable) + belief.NoiseVariance(arm);
        var pendingVariance = Math.Min(Pending[arm], belief.Lifetime(arm)) * (durable + belief.SelectionBiasVariance(arm));
        return pendingVariance > 0 ? rest / (rest + pendingVariance) : 1;
    }
}
