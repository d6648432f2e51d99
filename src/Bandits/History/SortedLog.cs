namespace PsOrleans.Bandits;

/// <summary>
/// A log that was made from daily totals lists each day's clicks and then its zeros. That order would pass for drift, so such a
/// log is turned back into totals.
/// </summary>
internal static class SortedLog
{
    // The rows count as sorted if a random order would be so with a probability under e to minus this.
    private const double MinLogOdds = 7;

    /// <summary>The history as totals by time, if each arm's rewards are sorted within every time, or else null.</summary>
    public static RewardHistory? AsTotals(RewardHistory history)
    {
        if (history is not { Log: not null, IsTotals: false, IsWeighted: false, IsUnordered: false, Dates.IsEmpty: false })
            return null;
        if (!IsSortedWithinTimes(history))
            return null;

        var rows = Groups(history).ToList();
        var dates = rows.Select(row => row.Date).Distinct().ToArray();
        int[] arms = [.. rows.Select(row => row.Arm)];
        double[] means = [.. rows.Select(row => row.Sum / row.Rewards.Count)];
        var totals = new PlayLog(history.Arms, arms, means, default)
        {
            Counts = rows.Select(row => row.Rewards.Count).ToArray(),
            Spreads = rows.Select(row => Math.Sqrt(row.Rewards.Spread / row.Rewards.Count)).ToArray(),
            Periods = rows.Select(row => Array.BinarySearch(dates, row.Date)).ToArray(),
            HasBinaryTotals = history.IsBinary,
        };
        return new RewardHistory(totals)
        {
            Dates = dates,
            SecondsPerStep = dates.Length > 1 ? (dates[^1] - dates[0]) / (dates.Length - 1) : null,
        };
    }

    // Of the orders of n rewards that are not all equal, at most 2 in n are sorted.
    private static bool IsSortedWithinTimes(RewardHistory history)
    {
        var logOdds = 0.0;
        foreach (var group in Groups(history))
        {
            if (group.Rises && group.Falls)
                return false;
            if (group.Rises || group.Falls)
                logOdds += Math.Log(group.Rewards.Count / 2);
        }

        return logOdds > MinLogOdds;
    }

    private static IEnumerable<Group> Groups(RewardHistory history)
    {
        Dictionary<int, Group> open = [];
        var openDate = double.NaN;
        foreach (var sample in history.Samples)
        {
            var date = history.Dates.Span[sample.Step];
            if (date != openDate)
            {
                foreach (var group in open.Values)
                    yield return group;
                open.Clear();
                openDate = date;
            }

            var reward = sample.Rewards.Mean;
            open[sample.Arm] = open.GetValueOrDefault(sample.Arm, new Group(date, sample.Arm, Last: reward)).Add(reward);
        }

        foreach (var group in open.Values)
            yield return group;
    }

    /// <summary>One arm's rewards at one time.</summary>
    private readonly record struct Group(
        double Date,
        int Arm,
        double Last,
        RunningMoments Rewards = default,
        double Sum = 0,
        bool Rises = false,
        bool Falls = false)
    {
        public Group Add(double reward) =>
            new(Date, Arm, reward, Rewards.Add(reward), Sum + reward, Rises || reward > Last, Falls || reward < Last);
    }
}
