namespace PsOrleans.Bandits;

/// <summary>A log as an evaluation reads it, with the defaults for what it leaves out.</summary>
internal sealed class LogRows
{
    private readonly int[] _allArms;

    // For totals that do not say how their plays vary: each arm's variance of a play, or NaN where it cannot be told.
    private readonly double[]? _armVariances;

    public LogRows(PlayLog log)
    {
        Log = log;
        _allArms = [.. Enumerable.Range(0, log.Arms.Count)];
        if (!log.ShowsNoise)
            _armVariances = EstimateArmVariances();
    }

    public PlayLog Log { get; }

    public bool IsTotals => Log.IsTotals;

    /// <summary>Whether the spread of the totals' plays was estimated from the changes between periods.</summary>
    public bool EstimatesSpread => _armVariances is not null;

    public int Arm(int row) => Log.Played.Span[row];

    public double Reward(int row) => Log.Rewards.Span[row];

    public bool HasReward(int row) => !double.IsNaN(Reward(row));

    public double Count(int row) => Log.CountAt(row);

    public double Weight(int row) => Log.WeightAt(row);

    public int Slot(int row) => Log.SlotAt(row);

    /// <summary>
    /// Whether a row counts in the estimates. A lower slot does not: its probability is given the logged arms above it, which
    /// another policy would not have put there.
    /// </summary>
    public bool IsScored(int row) => HasReward(row) && Slot(row) == 1;

    /// <summary>The arms on offer, or null where all were.</summary>
    public int[]? Offer(int row) => Log.Offers.IsEmpty ? null : Log.Offers.Span[row];

    public int[] Offered(int row) => Offer(row) ?? _allArms;

    public ReadOnlySpan<double> Context(int row) => Log.Contexts is { } contexts ? contexts[row] : [];

    /// <summary>Whether no later row is of the same time. Single plays each have their own.</summary>
    public bool EndsPeriod(int row) =>
        !IsTotals || row == Log.Rows - 1 || (!Log.Periods.IsEmpty && Log.Periods.Span[row + 1] != Log.Periods.Span[row]);

    /// <summary>The variance of a row's plays about their mean, or NaN if it is not known.</summary>
    public double Variance(int row)
    {
        if (Count(row) == 1)
            return 0;
        return _armVariances?[Arm(row)] ?? Log.VarianceAt(row);
    }

    public RewardStatistics Statistics(int row) =>
        new(Count(row), Reward(row), double.IsNaN(Variance(row)) ? 0 : Count(row) * Variance(row));

    // Drift adds to the differences between periods, so the estimate errs on the high side.
    private double[] EstimateArmVariances()
    {
        var previous = new int?[_allArms.Length];
        var byArm = new RunningMoments[_allArms.Length];
        var pooled = default(RunningMoments);
        foreach (var row in Enumerable.Range(0, Log.Rows).Where(HasReward))
        {
            var arm = Arm(row);
            if (previous[arm] is { } before)
            {
                var variance = RunningMoments.VarianceFromDifference(Reward(row) - Reward(before), Count(row), Count(before));
                byArm[arm] = byArm[arm].Add(variance);
                pooled = pooled.Add(variance);
            }

            previous[arm] = row;
        }

        var ofAllArms = pooled.Count > 0 ? pooled.Mean : double.NaN;
        return Array.ConvertAll(byArm, own => own.Count > 0 ? own.Mean : ofAllArms);
    }
}
