namespace PsOrleans.Bandits;

/// <summary>Plays the largest S/N + 2√(ξ ln ΣN / N), on discounted counts.</summary>
[Kind("d-ucb")]
public sealed record DiscountedUcb : Baseline
{
    /// <summary>
    /// The factor by which the counts are multiplied at each step. By default it is derived from how often the bandit changes.
    /// </summary>
    public double? Discount { get; init; }

    /// <summary>ξ, which scales the bonus.</summary>
    public double Xi { get; init; } = 0.5;

    internal double Weight => 4 * Xi;

    private protected override bool Clips => false;

    /// <inheritdoc/>
    protected internal override Agent Create(Setting setting) =>
        new UcbAgent(new DiscountedCounts(setting.Model.ArmCount, Discount!.Value), Weight, ScaleFor(setting));

    private protected override Policy Tune(Tuning tuning, Field at)
    {
        at["xi"].RequireBetween(Xi, 0, Limits.Parameter);
        return this with { Discount = tuning.Discount(Discount) };
    }
}
