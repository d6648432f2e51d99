using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>A policy that needs no model and keeps its own counts, of rewards rescaled to [0, 1].</summary>
public abstract record Baseline : Policy
{
    private protected Baseline()
    {
    }

    /// <summary>
    /// The rewards that become 0 and 1. Defaults to [0, 1], or to the bandit's own range where it has a wider one.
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
                $"{Kind} needs bounded rewards, and those of '{bandit.DisplayName}' have no bounds. Add 'range: "
                + "[low, high]'.");
        }

        var ranged = Range is null && bandit.RewardRange is var (low, high) && (low < 0 || high > 1)
            ? this with { Range = low < high ? [low, high] : [Math.Min(low, 0), Math.Max(high, 0)] }
            : this;
        return ranged.Tune(new Tuning(setting, ranged.Range is [var from, var to] ? to - from : 1, at), at);
    }

    /// <summary>Checks the parameters, and fills in those that the bandit can supply.</summary>
    private protected virtual Policy Tune(Tuning tuning, Field at) => this;

    internal Scale ScaleFor(Setting setting) => new(Range?[0] ?? 0, Range?[1] ?? 1, setting.Model.Goal, Clips);
}

/// <summary>Maps rewards to [0, 1], with 1 the best.</summary>
internal readonly struct Scale(double low, double high, Goal goal, bool clips)
{
    private readonly double _worst = goal == Goal.Minimize ? high : low;
    private readonly double _perUnit = goal.Sign() / (high - low);

    public double Of(double reward) =>
        clips ? double.ClampNative((reward - _worst) * _perUnit, 0, 1) : (reward - _worst) * _perUnit;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Of<T>(T reward)
        where T : unmanaged, ILanes<T>
    {
        var scaled = (reward - T.Of(_worst)) * T.Of(_perUnit);
        return clips ? T.Min(T.Max(scaled, default), T.Of(1.0)) : scaled;
    }
}
