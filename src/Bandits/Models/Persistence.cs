namespace PsOrleans.Bandits;

/// <summary>The share of a deviation that outlasts one step, given as itself or as a half-life.</summary>
internal static class Persistence
{
    private const double MaxHalfLife = 1e15;

    public static double Of(double? share, double? halfLife) => share ?? Math.Pow(0.5, 1 / Math.Abs(halfLife!.Value));

    /// <summary>Requires either a rate from 0 to 1, under <paramref name="key"/>, or a half-life.</summary>
    public static void Check(Field at, string key, double? rate, double? halfLife)
    {
        if (rate is null && halfLife is null)
            throw at.Error($"nothing says how fast this drifts. Add '{key}' (0 to 1) or 'halfLife' (in steps).");
        if (rate is not null && halfLife is not null)
            throw at.Error($"'{key}' and 'halfLife' say the same thing. Keep one.");
        at[key].RequireBetween(rate, 0, 1);
        at["halfLife"].RequireBetween(halfLife, 0, MaxHalfLife);
    }

    /// <summary>The wall clock has no steps, so of the rates per step only "never" and "at once" mean anything there.</summary>
    public static void CheckForWallClock(Field at, string key, double? rate, double? halfLife)
    {
        at[key].Require(rate is null or 0 or 1, """the wall clock has no steps. Give a halfLife such as "6h".""");
        at["halfLife"].Require(halfLife is not > Times.LongestSeconds, "the limit is 1,000 years. Give a shorter time.");
    }
}
