namespace PsOrleans.Bandits;

/// <summary>Plays the largest S/N + √(2 ln t / N), as if nothing drifted.</summary>
[Kind("ucb1")]
public sealed record Ucb1 : Baseline
{
    internal const double Weight = 2;

    private protected override bool Clips => false;

    /// <inheritdoc/>
    protected internal override Agent Create(Setting setting) =>
        new UcbAgent(new ArmCounts(setting.Model.ArmCount), Weight, ScaleFor(setting));
}
