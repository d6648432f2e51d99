namespace PsOrleans.Bandits;

/// <summary>The Kalman filter of a <see cref="LinearModel"/>.</summary>
internal sealed class LinearBelief(Design design, double rewardNoise, int? lookahead)
    : FeatureBelief(design, rewardNoise, lookahead)
{
    /// <summary>A variance this much smaller than the prior's is rounding error.</summary>
    public const double NegligibleVariance = 1e-13;

    public override double NoiseVariance(int arm) => ObservationNoise;

    public override void Update(int arm, double reward, double count)
    {
        PrepareUpdate(arm);

        // With no noise, a reward of an arm that is already known would divide rounding errors by each other.
        var noise = ObservationNoise / count;
        var total = Project(arm) + noise;
        if (KeepsRoot || total > NegligibleVariance * Design.PriorVariance(arm))
            Shift((reward - Mean(arm)) / total, 1 / total, noise);
    }

    // The posterior mean is linear in each reward, with the slope Σφ/σ².
    public override void Revise(int arm, double change)
    {
        Project(arm);
        if (ObservationNoise > 0)
            Shift(change / ObservationNoise, shrink: 0, noise: double.PositiveInfinity);
    }
}
