using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>The count, mean and spread of some values, kept up to date without the values. The default has none.</summary>
/// <param name="Count">How many values there are.</param>
/// <param name="Mean">Their mean.</param>
/// <param name="Spread">The sum of their squared deviations from that mean.</param>
internal readonly record struct RunningMoments(double Count, double Mean, double Spread)
{
    public static RunningMoments Of(double value) => new(1, value, 0);

    /// <summary>
    /// Estimates the variance σ² of single values from two of their means, whose difference has the variance σ²(1/n + 1/n′).
    /// </summary>
    public static double VarianceFromDifference(double difference, double count, double otherCount) =>
        Math.Pow(difference, 2) / ((1 / count) + (1 / otherCount));

    /// <summary>Welford's update: with δ = x − m, the mean moves to m′ = m + δ/n′ and the spread grows by δ(x − m′).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RunningMoments Add(double value)
    {
        var count = Count + 1;
        var deviation = value - Mean;
        var mean = Mean + (deviation / count);
        return new RunningMoments(count, mean, Spread + (deviation * (value - mean)));
    }

    /// <summary>
    /// Pools two groups (Chan, Golub and LeVeque): with δ = m₂ − m₁, the mean moves by δn₂/n, and the spreads add up along
    /// with δ²n₁n₂/n. Rounding depends on the order of the two.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RunningMoments Merge(RunningMoments other)
    {
        var count = Count + other.Count;
        if (count == 0)
            return default;

        var share = other.Count / count;
        var gap = other.Mean - Mean;
        return new RunningMoments(count, Mean + (gap * share), Spread + other.Spread + (gap * gap * share * Count));
    }

    /// <summary>Takes out a group that was merged in, by running <see cref="Merge"/> backwards.</summary>
    public RunningMoments Subtract(RunningMoments part)
    {
        var count = Count - part.Count;
        if (count <= 0)
            return default;

        var mean = Mean - (part.Count * (part.Mean - Mean) / count);
        var spread = Spread - part.Spread - (part.Count * (part.Mean - mean) * (part.Mean - Mean));

        // Rounding can take the spread of equal values below zero.
        return new RunningMoments(count, mean, Math.Max(0, spread));
    }
}
