namespace PsOrleans.Bandits;

/// <summary>Thompson sampling from Beta(1 + S, 1 + N − S), counting only the last steps.</summary>
[Kind("sw-ts")]
public sealed record SlidingWindowThompson : Baseline
{
    /// <summary>How many of the last steps count. By default it is derived from how often the bandit changes.</summary>
    public int? Window { get; init; }

    /// <inheritdoc/>
    protected internal override Agent Create(Setting setting) =>
        new BetaAgent(new WindowedCounts(setting.Model.ArmCount, Window!.Value), ScaleFor(setting));

    private protected override Policy Tune(Tuning tuning, Field at) => this with { Window = tuning.Window(Window) };
}
