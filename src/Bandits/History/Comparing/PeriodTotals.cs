namespace PsOrleans.Bandits;

/// <summary>An arm's rewards in one period.</summary>
/// <param name="Period">The period.</param>
/// <param name="Rewards">Weighted plays count as the plain ones that would be as precise.</param>
/// <param name="Weight">The plays that they stand for.</param>
internal readonly record struct PeriodCell(int Period, RunningMoments Rewards, double Weight);

/// <summary>Each arm's rewards, summed within periods of consecutive steps.</summary>
internal sealed class PeriodTotals
{
    private readonly List<PeriodCell>[] _cells;
    private readonly int[] _cuts;
    private double? _noise;

    /// <param name="history">The rewards.</param>
    /// <param name="cuts">The first step of each period, and then the number of steps.</param>
    public PeriodTotals(RewardHistory history, int[] cuts)
    {
        History = history;
        _cuts = cuts;
        _cells = [.. history.Arms.Select(_ => new List<PeriodCell>())];
        var open = new (int Period, WeightedMoments Rewards)[history.Arms.Count];
        var period = 0;
        foreach (var sample in history.Samples)
        {
            if (sample.Step < cuts[0])
                continue;
            while (sample.Step >= cuts[period + 1])
                period++;
            ref var cell = ref open[sample.Arm];
            if (cell.Period != period)
            {
                Close(sample.Arm);
                cell = (period, default);
            }

            cell.Rewards = cell.Rewards.Add(sample);
        }

        for (var arm = 0; arm < open.Length; arm++)
            Close(arm);

        void Close(int arm)
        {
            var rewards = open[arm].Rewards;
            if (rewards.ByWeight.Count > 0)
                _cells[arm].Add(new PeriodCell(open[arm].Period, rewards.Effective, rewards.ByWeight.Count));
        }
    }

    public RewardHistory History { get; }

    public int Count => _cuts.Length - 1;

    public int ArmCount => _cells.Length;

    /// <summary>
    /// The standard deviation of one play's reward. Where totals do not show it, it is judged from how each arm's mean moves from
    /// period to period, and with a single period it is taken to be as large as the mean.
    /// </summary>
    public double Noise => _noise ??= EstimateNoise();

    /// <summary>The periods in which an arm was played, in order.</summary>
    public IReadOnlyList<PeriodCell> this[int arm] => _cells[arm];

    /// <summary>The first step of a period. That of the period after the last is the number of steps.</summary>
    public int FirstStep(int period) => _cuts[period];

    /// <summary>The same rewards in at most <paramref name="maxPeriods"/> periods.</summary>
    public PeriodTotals Coarsened(int maxPeriods) => Count <= maxPeriods
        ? this
        : new PeriodTotals(History, [.. PeriodCuts.Even(Count, (double)Count / maxPeriods).Select(FirstStep)]);

    /// <summary>The same rewards without the periods before one.</summary>
    public PeriodTotals From(int period) => new(History, _cuts[period..]);

    /// <summary>The spread of a cell's rewards, which for totals that do not state it follows from <see cref="Noise"/>.</summary>
    public double SpreadOf(RunningMoments rewards) =>
        History is { IsTotals: true, ShowsNoise: false } ? (rewards.Count - 1) * Noise * Noise : rewards.Spread;

    /// <summary>An arm's mean reward from one period up to another, or NaN if it had none.</summary>
    public double Average(int arm, int from = 0, int to = int.MaxValue)
    {
        var cells = _cells[arm].Where(cell => cell.Period >= from && cell.Period < to);
        var sum = cells.Aggregate(default(RunningMoments), Add);
        return sum.Count > 0 ? sum.Mean : double.NaN;
    }

    /// <summary>The plays and the mean reward of all arms together, in each period.</summary>
    public RunningMoments[] Pooled()
    {
        var pooled = new RunningMoments[Count];
        foreach (var cell in _cells.SelectMany(cells => cells))
            pooled[cell.Period] = Add(pooled[cell.Period], cell);
        return pooled;
    }

    private static RunningMoments Add(RunningMoments sum, PeriodCell cell) => sum.Merge(new(cell.Weight, cell.Rewards.Mean, 0));

    private static double VarianceFromChange(PeriodCell before, PeriodCell after) => RunningMoments.VarianceFromDifference(
        after.Rewards.Mean - before.Rewards.Mean, before.Rewards.Count, after.Rewards.Count);

    private double EstimateNoise()
    {
        var all = _cells.SelectMany(cells => cells).Select(cell => cell.Rewards);
        if (History.ShowsNoise && all.Sum(rewards => rewards.Count - 1) is > 0 and var degrees)
            return Math.Sqrt(all.Sum(rewards => rewards.Spread) / degrees);

        var changes = _cells.SelectMany(cells => cells.Zip(cells.Skip(1), VarianceFromChange));
        var squaredMean = all.Average(rewards => rewards.Mean * rewards.Mean);
        return Math.Sqrt(changes.DefaultIfEmpty(squaredMean).Average());
    }

    /// <summary>Rewards weighted by w, for their mean, and by w², for that mean's variance: Σw²(r − mean)² / (Σw)².</summary>
    private readonly record struct WeightedMoments(RunningMoments ByWeight, RunningMoments BySquare)
    {
        public RunningMoments Effective
        {
            get
            {
                var count = ByWeight.Count * (ByWeight.Count / BySquare.Count);
                var shift = BySquare.Mean - ByWeight.Mean;
                return new RunningMoments(count, ByWeight.Mean, count * ((BySquare.Spread / BySquare.Count) + (shift * shift)));
            }
        }

        public WeightedMoments Add(in Sample sample) => new(
            ByWeight.Merge(Scaled(sample.Rewards, sample.Weight)),
            BySquare.Merge(Scaled(sample.Rewards, sample.Weight * sample.Weight)));

        private static RunningMoments Scaled(RunningMoments rewards, double weight) =>
            new(rewards.Count * weight, rewards.Mean, rewards.Spread * weight);
    }
}
