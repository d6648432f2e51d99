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
}
