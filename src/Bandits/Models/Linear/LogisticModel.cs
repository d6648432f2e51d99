namespace PsOrleans.Bandits;

/// <summary>
/// An arm with features φ pays 1 with the probability sigmoid(φ·α), and otherwise 0. The belief is approximate.
/// </summary>
[Kind("logistic")]
public sealed record LogisticModel : FeatureModel
{
    /// <inheritdoc/>
    public override (double Low, double High)? RewardRange => (0, 1);

    internal override bool NeedsUnitRewards => true;

    /// <inheritdoc/>
    public override BanditEnvironment CreateEnvironment() => new FeatureEnvironment(new Design(this), noise: null);

    /// <inheritdoc/>
    public override Belief CreateBelief(Future future = default) => CreateFeatureBelief(future);

    private protected override FeatureBelief CreateFeatureBelief(Future future) => new LogisticBelief(new Design(this), future);
}
