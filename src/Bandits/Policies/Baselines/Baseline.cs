namespace PsOrleans.Bandits;

/// <summary>A policy that needs no model and keeps its own counts, of rewards rescaled to [0, 1].</summary>
public abstract record Baseline : Policy
{
    private protected Baseline()
    {
    }

    /// <summary>
    /// The lowest and the highest reward, which are rescaled to 0 and 1. Defaults to [0, 1], or to the bandit's own range where
    /// it has a wider one.
    /// </summary>
    public IReadOnlyList<double>? Range { get; init; }

    /// <summary>Whether the rule needs rewards within the range, and so clips those outside it.</summary>
    private protected virtual bool Clips => true;

    /// <inheritdoc/>
    protected internal override Policy Resolve(Setting setting, Field at)
    {
        at["range"].RequireRange(Range);
        var bandit = setting.Model;
        if (Range is null && bandit.RewardRange is null && Clips)
        {
            throw at.Error(
                $"{Kind} needs bounded rewards, and those of '{bandit.DisplayName}' have no bounds. Add 'range: [low, high]'.");
        }

        var ranged = this with { Range = Range ?? DefaultRange(bandit) };
        var unit = ranged.Range is [var low, var high] ? high - low : 1;
        return ranged.Tune(new Tuning(setting, unit, at), at);
    }

    /// <summary>Checks the parameters, and fills in those that the bandit can supply.</summary>
    private protected virtual Policy Tune(Tuning tuning, Field at) => this;

    internal RewardScale ScaleFor(Setting setting) => new(Range?[0] ?? 0, Range?[1] ?? 1, setting.Model.Goal, Clips);

    // Null stands for [0, 1]. A bandit whose rewards are all equal gets the range between them and 0.
    private static IReadOnlyList<double>? DefaultRange(Model bandit)
    {
        if (bandit.RewardRange is not var (low, high) || !(low < 0 || high > 1))
            return null;
        return low < high ? [low, high] : [Math.Min(low, 0), Math.Max(high, 0)];
    }
}
