namespace PsOrleans.Bandits;

/// <summary>The defaults that the paper derives from the environment: U changes and a total variation V in T steps.</summary>
/// <param name="setting">The bandit and the horizon.</param>
/// <param name="unit">The size of a reward that the policy sees as 1.</param>
/// <param name="at">The policy's place.</param>
internal sealed class Tuning(Setting setting, double unit, Field at)
{
    public Setting Setting => setting;

    private double Horizon => setting.Horizon!.Value;

    /// <summary>1 − √(U/T)/4.</summary>
    public double Discount(double? given)
    {
        at["discount"].RequireBetween(given, 0, 1);
        return given ?? 1 - (Math.Sqrt(Variation("discount").Changes / Horizon) / 4);
    }

    /// <summary>⌈2√(T ln T / U)⌉.</summary>
    public int Window(int? given)
    {
        at["window"].RequireBetween(given, 1, Limits.Window);
        if (given is not null)
            return given.Value;

        var changes = Variation("window").Changes;
        var window = changes > 0 ? 2 * Math.Sqrt(Horizon * Math.Log(Horizon) / changes) : Horizon;
        return (int)Steps(window, Limits.Window);
    }

    /// <summary>⌈(K ln K)^⅓ (T/V)^⅔⌉.</summary>
    public long Batch(long? given)
    {
        at["batch"].RequireBetween(given, 1, Limits.Horizon);
        if (given is not null)
            return given.Value;

        var arms = setting.Model.ArmCount;
        var total = Variation("batch").Total;
        var batch = total > 0 ? Math.Cbrt(arms * Math.Log(arms) * Math.Pow(Horizon * unit / total, 2)) : Horizon;
        return Steps(batch, Limits.Horizon);
    }

    private long Steps(double wanted, long limit) => (long)Math.Clamp(Math.Ceiling(wanted), 1, Math.Min(Horizon, limit));

    private Variation Variation(string key)
    {
        var bandit = setting.Model;
        var horizon = setting.Horizon
            ?? throw at.Error($"'{key}' is missing, and there is no horizon to work it out from. Give either.");
        return bandit.VariationOver(horizon)
            ?? throw at.Error($"'{key}' is missing, and a {bandit.Kind} does not say how fast it drifts. Add it.");
    }
}
