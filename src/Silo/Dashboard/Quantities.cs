using PsOrleans.Bandits;

namespace PsOrleans.Silo;

/// <summary>Writes the quantities that read the same for every agent.</summary>
internal static class Quantities
{
    public static string Amount(double value) => (value < 0 ? "-" : "") + Numbers.Rough(Math.Abs(value));

    /// <summary>In time on the wall clock, and otherwise in decisions. Null where nothing drifts.</summary>
    public static string? HalfLife(double? decisions, double? seconds)
    {
        if (seconds is not null)
            return Numbers.Duration(seconds.Value);
        return decisions is null ? null : $"{Numbers.Rough(decisions.Value)} decisions";
    }
}
