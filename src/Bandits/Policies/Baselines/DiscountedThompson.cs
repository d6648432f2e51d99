namespace PsOrleans.Bandits;

/// <summary>Thompson sampling from Beta(1 + S, 1 + N − S), on discounted counts.</summary>
[Kind("d-ts")]
public sealed record DiscountedThompson : Baseline
{
    /// <summary>
    /// The factor by which the counts are multiplied at each step. By default it is derived from how often the bandit changes.
    /// </summary>
    public double? Discount { get; init; }

    /// <inheritdoc/>
    protected internal override Agent Create(Setting setting) =>
        new BetaAgent(new DiscountedCounts(setting.Model.ArmCount, Discount!.Value), ScaleFor(setting));

    private protected override Policy Tune(Tuning tuning, Field at) => this with { Discount = tuning.Discount(Discount) };
}
