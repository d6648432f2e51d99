namespace PsOrleans.Bandits;

/// <summary>Picks the few arms that may have led at some time, so that not every pair of arms need be compared.</summary>
internal static class Contenders
{
    private const int MaxArms = 16;

    // Half of the places go to arms that stood out in one of this many parts of the history.
    private const int Parts = 8;

    public static int[] Of(PeriodTotals totals, Goal goal)
    {
        var played = Enumerable.Range(0, totals.ArmCount).Where(arm => totals[arm].Count > 0).ToList();
        if (played.Count <= MaxArms)
            return [.. played];

        var pooled = totals.Pooled();
        var overall = played.OrderByDescending(arm => Lead(totals[arm])).Take(MaxArms / 2);
        var atSomeTime = played.OrderByDescending(arm =>
            totals[arm].GroupBy(cell => cell.Period * Parts / totals.Count).Max(Lead));
        return [.. overall.Union(atSomeTime).Take(MaxArms)];

        // The lead over all arms of the same periods, in proportion to its standard error.
        double Lead(IEnumerable<PeriodCell> cells) =>
            goal.Sign() * cells.Sum(cell => cell.Rewards.Count * (cell.Rewards.Mean - pooled[cell.Period].Mean))
            / Math.Sqrt(cells.Sum(cell => cell.Rewards.Count));
    }
}
