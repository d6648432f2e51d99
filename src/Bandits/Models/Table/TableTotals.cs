namespace PsOrleans.Bandits;

/// <summary>Turns past totals into a table whose rows are periods of many plays.</summary>
internal static class TableTotals
{
    // Periods are joined where the table would have more cells than this.
    private const int MaxCells = 10_000_000;

    /// <summary>Each period's plays, at that period's means. An arm is on offer in the periods in which it was played.</summary>
    public static RewardTable Of(PeriodTotals totals)
    {
        totals = totals.Coarsened(Math.Max(1, MaxCells / totals.ArmCount));
        var pooled = totals.Pooled();
        int[] periods = [.. Enumerable.Range(0, totals.Count).Where(period => pooled[period].Count > 0)];
        var means = new double[periods.Length * totals.ArmCount];
        Array.Fill(means, double.NaN);
        for (var arm = 0; arm < totals.ArmCount; arm++)
        {
            foreach (var (period, rewards, _) in totals[arm])
            {
                var mean = totals.History.IsBinary ? Math.Clamp(rewards.Mean, 0, 1) : rewards.Mean;
                means[(Array.BinarySearch(periods, period) * totals.ArmCount) + arm] = mean;
            }
        }

        return new RewardTable(totals.History.Arms, means)
        {
            Plays = Array.ConvertAll(periods, period => Math.Max(1, (long)Math.Round(pooled[period].Count))),
            Noise = totals.History.IsBinary ? null : Math.Min(totals.Noise, Limits.Reward),
        };
    }
}
