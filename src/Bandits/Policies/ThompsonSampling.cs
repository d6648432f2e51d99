namespace PsOrleans.Bandits;

/// <summary>Thompson sampling: draws each arm's current mean from its posterior, and plays the best draw.</summary>
[Kind("ts")]
public sealed record ThompsonSampling : BayesianPolicy
{
    internal override bool UsesForcedExploration => true;

    /// <inheritdoc/>
    protected internal override void Score(Belief belief, in Turn turn, Span<double> scores) =>
        belief.DrawScores(turn.Rng, scores, durable: false);

    internal override void AddPropensities(ServedBelief belief, in Turn turn, Span<double> probabilities) =>
        Propensities.AddForDraws(belief, turn, durable: false, probabilities);
}
