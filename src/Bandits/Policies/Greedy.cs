namespace PsOrleans.Bandits;

/// <summary>Plays the best posterior mean, and so never explores on purpose.</summary>
[Kind("greedy")]
public sealed record Greedy : BayesianPolicy
{
    /// <inheritdoc/>
    protected internal override void Score(Belief belief, in Turn turn, Span<double> scores)
    {
        for (var arm = 0; arm < scores.Length; arm++)
            scores[arm] = belief.Mean(arm);
    }
}
