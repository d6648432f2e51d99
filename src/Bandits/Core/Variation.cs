namespace PsOrleans.Bandits;

/// <summary>How much the true means are expected to move over a horizon. Some baselines tune themselves to it.</summary>
/// <param name="Changes">The steps on which any mean changes.</param>
/// <param name="Total">The largest change of any mean, summed over the steps.</param>
public readonly record struct Variation(double Changes, double Total);
