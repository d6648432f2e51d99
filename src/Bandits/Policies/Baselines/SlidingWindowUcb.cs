namespace PsOrleans.Bandits;

/// <summary>Plays the largest S/N + √(ξ ln min(t, τ) / N), counting the last τ steps.</summary>
[Kind("sw-ucb")]
public sealed record SlidingWindowUcb : Baseline
{
    /// <summary>How many of the last steps count. By default it is derived from how often the bandit changes.</summary>
    public int? Window { get; init; }

    /// <summary>ξ, which scales the bonus.</summary>
    public double Xi { get; init; } = 0.5;

    private protected override bool Clips => false;

    /// <inheritdoc/>
    protected internal override Agent Create(Setting setting) =>
        new UcbAgent(new WindowedCounts(setting.Model.ArmCount, Window!.Value), Xi, ScaleFor(setting));

    private protected override Policy Tune(Tuning tuning, Field at)
    {
        at["xi"].RequireBetween(Xi, 0, Limits.Parameter);
        return this with { Window = tuning.Window(Window) };
    }
}
