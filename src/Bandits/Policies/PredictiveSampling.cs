namespace PsOrleans.Bandits;

/// <summary>
/// Predictive sampling (Liu, Kuang and Van Roy): draws what future rewards will reveal of each arm's mean, and plays the best
/// draw. So it explores an arm less when what it would learn soon goes out of date. Where nothing drifts, it is Thompson
/// sampling.
/// </summary>
[Kind("ps")]
public sealed record PredictiveSampling : BayesianPolicy
{
    /// <summary>How many steps of future rewards to sample. Defaults to all of them; with 0 the policy is greedy.</summary>
    [Endless]
    public int? Lookahead { get; init; }

    /// <summary>
    /// How to approximate the future rewards of a logistic model. Defaults to the paper's way. Other models ignore it.
    /// </summary>
    public Imagination? Imagination { get; init; }

    internal override bool UsesForcedExploration => true;

    /// <inheritdoc/>
    protected internal override Future Future => new(Lookahead, Imagination ?? default);

    /// <inheritdoc/>
    protected internal override void Score(Belief belief, in Turn turn, Span<double> scores) =>
        belief.DrawScores(turn.Rng, scores, durable: true);

    internal override void AddPropensities(ServedBelief belief, in Turn turn, Span<double> probabilities) =>
        Propensities.AddForDraws(belief, turn, durable: true, probabilities);

    /// <inheritdoc/>
    protected internal override Policy Resolve(Setting setting, Field at)
    {
        at["lookahead"].RequireBetween(Lookahead, 0, Limits.Horizon);
        return base.Resolve(setting, at);
    }
}
