namespace PsOrleans.Bandits;

/// <summary>
/// Sums over the periods in which two arms both ran. Each period has a difference d of their means, and the weight
/// w = n₁n₂/(n₁ + n₂) of Mantel and Haenszel. A level that the arms share cancels in d, whatever the split of traffic.
/// </summary>
/// <param name="Periods">How many periods.</param>
/// <param name="Weight">Σw.</param>
/// <param name="Sum">Σwd.</param>
/// <param name="PooledVariance">The variance of Σwd, if both arms have the same noise.</param>
/// <param name="SeparateVariance">The same, if each has its own.</param>
/// <param name="SquaredWeight">Σw².</param>
/// <param name="Cross">Σw²d.</param>
/// <param name="Squares">Σw²d².</param>
internal readonly record struct GapSums(
    int Periods,
    double Weight,
    double Sum,
    double PooledVariance,
    double SeparateVariance,
    double SquaredWeight,
    double Cross,
    double Squares)
{
    // With fewer plays than this, a period's noise includes the difference between the arms, as in a permutation test.
    private const double MinPlaysToSeparateNoise = 10;

    public double Mean => Sum / Weight;

    /// <summary>
    /// The variance of Σwd that the plays' noise explains. A rare arm with no click has no noise of its own, and a noisy one has
    /// more than the pool, so this is the larger of the two.
    /// </summary>
    public double NoiseVariance => Math.Max(PooledVariance, SeparateVariance);

    /// <summary>The variance of Σwd that the scatter of d between the periods shows.</summary>
    public double ScatterVariance =>
        Periods > 1 ? (Squares - (2 * Mean * Cross) + (Mean * Mean * SquaredWeight)) * Periods / (Periods - 1) : 0;

    public static GapSums Of(RunningMoments first, RunningMoments second, bool isBinary)
    {
        var both = first.Merge(second);
        var weight = first.Count * second.Count / both.Count;
        var sum = weight * (first.Mean - second.Mean);
        var noise = isBinary || both.Count < MinPlaysToSeparateNoise
            ? both.Spread / (both.Count - 1)
            : (first.Spread + second.Spread) / (both.Count - 2);
        var separate = weight * weight * (SquaredError(first) + SquaredError(second));
        return new GapSums(1, weight, sum, weight * noise, separate, weight * weight, weight * sum, sum * sum);
    }

    /// <summary>Adds other sums, or with a sign of −1 takes them out.</summary>
    public GapSums Plus(in GapSums other, int sign = 1) => new(
        Periods + (sign * other.Periods),
        Weight + (sign * other.Weight),
        Sum + (sign * other.Sum),
        PooledVariance + (sign * other.PooledVariance),
        SeparateVariance + (sign * other.SeparateVariance),
        SquaredWeight + (sign * other.SquaredWeight),
        Cross + (sign * other.Cross),
        Squares + (sign * other.Squares));

    private static double SquaredError(RunningMoments rewards) =>
        rewards.Spread / Math.Max(1, rewards.Count - 1) / rewards.Count;
}
