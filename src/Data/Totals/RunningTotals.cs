namespace PsOrleans.Data;

/// <summary>Notices totals that each include all the earlier ones, and takes them apart.</summary>
internal static class RunningTotals
{
    // Two periods show nothing, and a count that grows less than this cannot be a sum of three or more.
    private const int MinStepsOfAnArm = 2;
    private const double MinGrowth = 1.5;

    // A running count may be corrected downwards now and then.
    private const double MaxShareOfFalls = 0.1;

    // A sum that is found from a rounded rate may seem to fall by this share.
    private const double RoundingOfRates = 0.02;

    // Separate samples differ by z² = 1 or more on average. Running totals share most of their plays, and differ far less.
    // Over this many steps, separate ones come below this mean once in 100 files or less.
    private const int StepsThatShowOverlap = 12;
    private const double MaxMeanSquaredZ = 0.2;

    /// <summary>Whether the totals are running ones, or null if they may be either.</summary>
    /// <param name="totals">In order of their periods.</param>
    /// <param name="arms">How many arms there are.</param>
    /// <param name="areSuccesses">Whether each play earned 0 or 1.</param>
    /// <param name="sumsAreExact">Whether the file gives the sums themselves, and no rates.</param>
    public static bool? Detect(IReadOnlyList<Total> totals, int arms, bool areSuccesses, bool sumsAreExact)
    {
        var first = new Total?[arms];
        var last = new Total?[arms];
        var rounding = sumsAreExact ? 0 : RoundingOfRates;
        var steps = 0;
        var rises = 0;
        var falls = 0;
        var squaredZs = 0.0;
        foreach (var total in totals)
        {
            if (last[total.Arm] is { } before)
            {
                steps++;
                rises += total.Count > before.Count ? 1 : 0;
                falls += total.Count < before.Count || (areSuccesses && total.Sum < (1 - rounding) * before.Sum) ? 1 : 0;
                squaredZs += SquaredZ(before, total, areSuccesses);
            }

            first[total.Arm] ??= total;
            last[total.Arm] = total;
        }

        var growth = last.Sum(total => total?.Count ?? 0) / first.Sum(total => total?.Count ?? 0);
        if (steps < MinStepsOfAnArm * arms || 2 * rises <= steps || falls > MaxShareOfFalls * steps || growth < MinGrowth)
            return false;
        return steps >= StepsThatShowOverlap && squaredZs > 0 && squaredZs / steps < MaxMeanSquaredZ ? true : null;
    }

    /// <summary>What each total adds to its arm's last one. One that adds no plays is left for the next to take in.</summary>
    public static List<Total> Separate(IEnumerable<Total> totals, int arms)
    {
        var last = new Total[arms];
        List<Total> separate = [];
        foreach (var total in totals.Where(total => total.Count > last[total.Arm].Count))
        {
            separate.Add(total.Minus(last[total.Arm]));
            last[total.Arm] = total;
        }

        return separate;
    }

    // The difference of two means, in the standard errors that it would have if they shared no plays. NaN if those are unknown.
    private static double SquaredZ(in Total before, in Total after, bool areSuccesses)
    {
        var both = before.Plus(after);
        var variance = areSuccesses ? both.Mean * (1 - both.Mean) : both.Variance;
        var difference = after.Mean - before.Mean;
        return variance == 0 ? 0 : difference * difference / (variance * ((1 / before.Count) + (1 / after.Count)));
    }
}
