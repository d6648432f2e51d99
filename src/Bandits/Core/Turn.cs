namespace PsOrleans.Bandits;

/// <summary>What a Bayesian policy knows of the decision in hand, beside its belief.</summary>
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
