using MathNet.Numerics.RootFinding;

namespace PsOrleans.Bandits;

/// <summary>
/// Finds an arm's most likely half-life, and the interval of those whose profile likelihood is near the best. It searches in
/// the logarithm of the half-life: first on a coarse grid, and then between that grid's points.
/// </summary>
internal sealed class HalfLifeSearch
{
    // The search runs from this many steps, to this many times the span of the arm's rewards.
    private const double MinHalfLife = 0.1;
    private const double MaxHalfLifeInSpans = 10;

    // χ² at 95% with one degree of freedom.
    private const double IntervalDrop = 3.841;

    // How often the likelihood refines its own grid: on the coarse grid, during a search, and for the result.
    private const int CoarsePasses = 2;
    private const int SearchPasses = 3;
    private const int FinalPasses = 4;

    // Searches stop at this accuracy in the logarithm. A peak is refined further while the evidence still changes.
    private const double LogTolerance = 0.01;
    private const double FinestLogTolerance = 1e-5;
    private const double EvidenceTolerance = 0.01;
    private const int MaxRootIterations = 30;

    private const double GoldenSection = 0.381966;

    private readonly Ar1Likelihood _likelihood;
    private readonly double[] _grid;
    private readonly double[] _gridEvidence;

    private HalfLifeSearch(ArmSeries arm, Ar1Likelihood likelihood)
    {
        var first = Math.Log(MinHalfLife);
        var last = Math.Log(MaxHalfLifeInSpans * (arm.Steps[^1] - arm.Steps[0]));
        var count = (int)Math.Ceiling(last - first) + 1;
        _likelihood = likelihood;
        _grid = [.. Enumerable.Range(0, count).Select(index => double.Lerp(first, last, index / (count - 1.0)))];
        _gridEvidence = Array.ConvertAll(_grid, log => likelihood.At(Math.Exp(log), CoarsePasses).Evidence);
    }

    /// <summary>The best fit and its half-life's interval, or null if there is too little evidence of drift.</summary>
    public static (Ar1Fit Fit, Interval Interval)? Run(ArmSeries arm, Ar1Likelihood likelihood, double minEvidence) =>
        new HalfLifeSearch(arm, likelihood).Run(minEvidence);

    private (Ar1Fit Fit, Interval Interval)? Run(double minEvidence)
    {
        var top = Array.IndexOf(_gridEvidence, _gridEvidence.Max());
        if (_gridEvidence[top] < minEvidence / 2)
            return null;

        var peak = FindPeak(_grid[Math.Max(top - 1, 0)], _grid[Math.Min(top + 1, _grid.Length - 1)]);
        var fit = _likelihood.At(Math.Exp(peak), FinalPasses);
        if (fit.Evidence < minEvidence)
            return null;

        var best = Evidence(peak);
        var indices = Enumerable.Range(0, _grid.Length);
        var low = FindIntervalEnd(peak, best, [.. indices.Where(index => _grid[index] < peak).Reverse()]);
        var high = FindIntervalEnd(peak, best, [.. indices.Where(index => _grid[index] > peak)]);
        return (fit, new Interval(fit.HalfLife, low ?? 0, high ?? double.PositiveInfinity));
    }

    private double Evidence(double logHalfLife) => _likelihood.At(Math.Exp(logHalfLife), SearchPasses).Evidence;

    // A golden-section search.
    private double FindPeak(double low, double high)
    {
        var left = double.Lerp(low, high, GoldenSection);
        var right = double.Lerp(high, low, GoldenSection);
        var atLeft = Evidence(left);
        var atRight = Evidence(right);
        while (high - low > LogTolerance || (high - low > FinestLogTolerance && Math.Abs(atLeft - atRight) > EvidenceTolerance))
        {
            if (atLeft < atRight)
            {
                low = left;
                left = right;
                atLeft = atRight;
                right = double.Lerp(high, low, GoldenSection);
                atRight = Evidence(right);
            }
            else
            {
                high = right;
                right = left;
                atRight = atLeft;
                left = double.Lerp(low, high, GoldenSection);
                atLeft = Evidence(left);
            }
        }

        return atLeft < atRight ? right : left;
    }

    /// <summary>One end of the interval, or null if it lies beyond the grid.</summary>
    /// <param name="peak">The logarithm of the best half-life.</param>
    /// <param name="best">Its evidence.</param>
    /// <param name="outwards">The grid's indices on one side of the peak, nearest first.</param>
    private double? FindIntervalEnd(double peak, double best, List<int> outwards)
    {
        var lastInside = outwards.FindLastIndex(index => _gridEvidence[index] > best - IntervalDrop);
        if (lastInside + 1 == outwards.Count)
            return null;
        var inside = lastInside < 0 ? peak : _grid[outwards[lastInside]];
        var outside = _grid[outwards[lastInside + 1]];

        // The square root of the drop in evidence is nearly linear, so its root is found in a few iterations.
        double Excess(double log) => Math.Sqrt(Math.Max(0, best - Evidence(log))) - Math.Sqrt(IntervalDrop);
        var isFound = Brent.TryFindRoot(
            Excess, Math.Min(inside, outside), Math.Max(inside, outside), LogTolerance, MaxRootIterations, out var end);
        return Math.Exp(isFound ? end : outside);
    }
}
