namespace PsOrleans.Bandits;

/// <summary>
/// Thompson sampling from Beta distributions whose shapes, once they total a cap C, are rescaled by C/(C + 1) at each play.
/// </summary>
[Kind("dynamic-ts")]
public sealed record DynamicThompson : Baseline
{
    /// <summary>The cap C on the sum of an arm's two shapes. It is at least 2, which is their sum at the start.</summary>
    public required double Cap { get; init; }

    /// <inheritdoc/>
    protected internal override Agent Create(Setting setting) =>
        new BetaAgent(new CappedCounts(setting.Model.ArmCount, Cap), ScaleFor(setting));

    private protected override Policy Tune(Tuning tuning, Field at)
    {
        at["cap"].RequireBetween(Cap, 2, Limits.Parameter);
        return this;
    }

    // The shapes are 1 + S and 1 + N − S. The prior's two ones fade with the rest, but never quite to 0.
    private sealed class CappedCounts(int arms, double cap) : ArmCounts(arms)
    {
        private const double MinShape = 1e-3;

        public override void Add(int arm, double reward)
        {
            var isFull = Plays[arm] + 2 >= cap;
            base.Add(arm, reward);
            if (!isFull)
                return;
            var kept = cap / (cap + 1);
            var alpha = Math.Max(MinShape, kept * (1 + Sums[arm]));
            var beta = Math.Max(MinShape, kept * (1 + Plays[arm] - Sums[arm]));

            // Rounding must not leave the total just short of the cap.
            Plays[arm] = Math.Max(cap - 2, alpha + beta - 2);
            Sums[arm] = alpha - 1;
        }
    }
}
