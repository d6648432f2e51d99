namespace PsOrleans.Bandits;

/// <summary>
/// The belief of a model that learns its own prior, as <c>auto</c> and <c>contextual</c> do. It learns a single reward as it does
/// a total. Since such a belief may be wrong, it asks for some random play.
/// </summary>
internal abstract class AdaptiveBelief(int arms) : ServedBelief(arms)
{
    private const double MaxExplorationRate = 0.1;

    protected internal sealed override void Update(int arm, double reward) => Update(arm, RewardStatistics.Of(reward));

    protected internal sealed override void UpdateTotal(int arm, long count, double mean, double spread) =>
        Update(arm, new RewardStatistics(count, mean, spread));

    /// <summary>A <see cref="Belief.ExplorationRate"/> that falls with the square root of the steps.</summary>
    protected static double ExplorationRateAfter(double steps, double scale) =>
        Math.Min(MaxExplorationRate, scale / Math.Sqrt(1 + steps));

    protected abstract void Update(int arm, in RewardStatistics rewards);
}
