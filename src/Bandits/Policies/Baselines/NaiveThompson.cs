namespace PsOrleans.Bandits;

/// <summary>
/// Thompson sampling as if nothing drifted: from the model's own prior and noise, or from Beta(1, 1) where there is no model.
/// </summary>
[Kind("naive-ts")]
public sealed record NaiveThompson : Baseline
{
    /// <summary>The model whose drift to ignore. Defaults to the bandit's own.</summary>
    public Model? Assume { get; init; }

    /// <inheritdoc/>
    protected internal override Policy Resolve(Setting setting, Field at)
    {
        if (Assume is not null)
        {
            new ThompsonSampling { Assume = Assume }.Resolve(setting, at);
            at["assume"].Require(
                StationaryModel(setting) is not null, $"{Assume.Kind} has no form without drift. Assume another model, or none.");
        }

        if (StationaryModel(setting) is null)
            return base.Resolve(setting, at);
        at["range"].Require(Range is null, "naive-ts has a model here, which says how large rewards are. Remove the range.");
        return this;
    }

    /// <inheritdoc/>
    protected internal override Agent Create(Setting setting) => StationaryModel(setting) is { } model
        ? new ThompsonSampling { Assume = model }.Create(setting)
        : new BetaAgent(new ArmCounts(setting.Model.ArmCount), ScaleFor(setting));

    internal Model? StationaryModel(Setting setting) => (Assume ?? setting.Model).WithoutDrift();
}
