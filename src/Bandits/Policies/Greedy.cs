namespace PsOrleans.Bandits;

/// <summary>Plays the best posterior mean, and so never explores on purpose.</summary>
[Kind("greedy")]
public sealed record Greedy : BayesianPolicy
{
    internal override bool IsDeterministic => true;

    /// <inheritdoc/>
    protected internal override void Score(Belief belief, in Turn turn, Span<double> scores)
    {
        foreach (var arm in turn.Offered)
            scores[arm] = belief.Mean(arm);
    }
}
