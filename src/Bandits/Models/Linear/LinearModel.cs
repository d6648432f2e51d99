namespace PsOrleans.Bandits;

/// <summary>An arm with features φ pays φ·α + N(0, σ²). The belief is a Kalman filter.</summary>
[Kind("linear")]
public sealed record LinearModel : FeatureModel
{
    /// <summary>The standard deviation of a reward around the arm's current mean, σ.</summary>
    public required double Noise { get; init; }

    /// <inheritdoc/>
    public override bool IsExact => true;

    /// <inheritdoc/>
    public override BanditEnvironment CreateEnvironment() => new FeatureEnvironment(new Design(this), Noise);

    /// <inheritdoc/>
    public override Belief CreateBelief(Future future = default) => CreateFeatureBelief(future);

    /// <inheritdoc/>
    public override Estimate? ForesightGap()
    {
        // What the future reveals would then depend on which features it holds.
        if (RedrawsFeatures)
            return null;

        // Both draws take the same normals, so that the gap is measured far better than either benchmark.
        var belief = CreateBelief();
        var draws = new double[ArmCount];
        var sign = Goal.Sign();
        var truth = new Rng(0);
        var foresight = new Rng(0);
        double Best() => draws.Max(draw => sign * draw);
        return Estimate.Of(Samples, () =>
        {
            belief.Draw(truth, draws);
            var best = Best();
            belief.DrawDurable(foresight, draws);
            return best - Best();
        });
    }

    /// <inheritdoc/>
    protected override void CheckParameters(Field at)
    {
        base.CheckParameters(at);
        at["noise"].RequireBetween(Noise, 0, Limits.Reward);
    }

    private protected override FeatureBelief CreateFeatureBelief(Future future) =>
        new LinearBelief(new Design(this), Noise * Noise, future.Lookahead);
}
