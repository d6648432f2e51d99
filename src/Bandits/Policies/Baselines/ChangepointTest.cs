namespace PsOrleans.Bandits;

/// <summary>
/// The Bernoulli likelihood ratio for one change anywhere in an arm's rewards. It is convex in the point (count, sum) at
/// which they are split, so only the corners of those points' convex hull need be kept: about 2 ln n, and here at most 64.
/// </summary>
internal sealed class ChangepointTest
{
    private const int MaxCorners = 32;

    private readonly List<(double Count, double Sum)> _upper = new(MaxCorners);
    private readonly List<(double Count, double Sum)> _lower = new(MaxCorners);

    public void Reset()
    {
        _upper.Clear();
        _lower.Clear();
    }

    /// <summary>
    /// Takes the totals after one more reward, and returns whether some split's log ratio reaches the threshold.
    /// </summary>
    public bool DetectsChange(double count, double sum, double threshold) =>
        Extend(_upper, side: 1, count, sum, threshold) | Extend(_lower, side: -1, count, sum, threshold);

    private static bool Extend(List<(double Count, double Sum)> hull, int side, double count, double sum, double threshold)
    {
        while (hull.Count > 0)
        {
            var last = hull[^1];
            var before = hull.Count > 1 ? hull[^2] : default;
            var bend = ((last.Sum - before.Sum) * (count - last.Count)) - ((sum - last.Sum) * (last.Count - before.Count));
            if (side * bend > 0)
                break;
            hull.RemoveAt(hull.Count - 1);
        }

        var passes = false;
        var mean = sum / count;
        foreach (var (first, firstSum) in hull)
        {
            // Pearson's χ² is never below the log ratio, and needs no logarithm.
            var surplus = firstSum - (first * mean);
            passes |= surplus * surplus * count > threshold * first * (count - first) * mean * (1 - mean)
                && LogRatio(first, firstSum, count, sum) >= threshold;
        }

        if (hull.Count == MaxCorners)
            hull.RemoveAt(MaxCorners / 2);
        hull.Add((count, sum));
        return passes;
    }

    private static double LogRatio(double first, double firstSum, double count, double sum) =>
        MaxLogLikelihood(first, firstSum) + MaxLogLikelihood(count - first, sum - firstSum) - MaxLogLikelihood(count, sum);

    private static double MaxLogLikelihood(double count, double sum) => -count * Discrete.Entropy(sum / count);
}
