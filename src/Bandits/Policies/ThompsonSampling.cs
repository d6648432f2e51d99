namespace PsOrleans.Bandits;

/// <summary>Thompson sampling: draws each arm's current mean from its posterior, and plays the best draw.</summary>
[Kind("ts")]
public sealed record ThompsonSampling : BayesianPolicy
{
    /// <inheritdoc/>
    protected internal override void Score(Belief belief, Rng rng, Span<double> scores) => belief.DrawOrder(rng, scores, durable: false);
}
