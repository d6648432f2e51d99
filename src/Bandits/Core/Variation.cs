namespace PsOrleans.Bandits;

/// <summary>How much the true means are expected to move over a horizon. Some baselines tune themselves to it.</summary>
/// <param name="Changes">The steps on which any mean changes.</param>
/// <param name="Total">The largest change of any mean, summed over the steps.</param>
public readonly record struct Variation(double Changes, double Total)
{
    /// <summary>For means that move at every step, where the largest move has this expected size.</summary>
    internal static Variation OfEveryStep(double move, long horizon) => new(move > 0 ? horizon - 1 : 0, (horizon - 1) * move);
}
