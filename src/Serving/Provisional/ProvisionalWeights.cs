namespace PsOrleans.Serving;

/// <summary>
/// Says how much of a play, with the default reward, an open decision counts as while nothing is reported for it.
/// </summary>
/// <remarks>
/// By the age a, a share F(a) of an arm's rewards has been reported, so a decision of that age should count as F(a) of a play on
/// average (Vernade, Cappé and Perchet, 2017). One whose reward has come counts as a whole play. If a share p of decisions get a
/// reward in the end, the others must then count as w = F(1 − p) / (1 − pF), since pF + (1 − pF)w = F.
/// </remarks>
internal sealed class ProvisionalWeights
{
    // Each arm's F is shrunk towards that of all arms, which counts as this many of its own rewards.
    private const double PriorRewards = 2;

    // Keeps w defined where every decision so far has had a reward.
    private const double MaxRewardedShare = 0.999;

    private readonly Dictionary<int, double[]> _weights = [];
    private readonly long _now;

    public ProvisionalWeights(UnsettledState unsettled, long now)
    {
        _now = now;
        var arms = unsettled.Delays.ToDictionary(arm => arm.Key, arm => new DelayTable(arm.Value));
        foreach (var (armId, madeAt, count) in unsettled.DecisionsWithDefault())
            arms.GetValueOrDefault(armId)?.SetAge(RewardDelays.BinOf(now - madeAt), count);

        var sharedCurve = DelayTable.Sum(arms.Values).ReportedShares();
        foreach (var (armId, table) in arms)
            _weights[armId] = WeightsOf(table, sharedCurve);
    }

    /// <summary>The weight of an arm's decision that was made at a time.</summary>
    public double Of(int armId, double madeAt) =>
        _weights.TryGetValue(armId, out var weights) ? weights[RewardDelays.BinOf(_now - madeAt)] : 0;

    private static double[] WeightsOf(DelayTable table, double[] sharedCurve)
    {
        var rewards = table.Reports.Sum();
        var ownShare = rewards / (rewards + PriorRewards);
        var curve = table.ReportedShares();
        var plays = 0.0;
        for (var bin = 0; bin < curve.Length; bin++)
        {
            curve[bin] = sharedCurve[bin] + (ownShare * (curve[bin] - sharedCurve[bin]));
            plays += curve[bin] * table.Ages[bin];
        }

        var rewarded = plays > 0 ? Math.Min(MaxRewardedShare, rewards / plays) : 0;
        return Array.ConvertAll(curve, reported => reported * (1 - rewarded) / (1 - (rewarded * reported)));
    }

    /// <summary>Some decisions by their present ages, and their rewards by their delays.</summary>
    private sealed class DelayTable()
    {
        /// <summary>All its decisions start in the last bin, where those that have settled stay.</summary>
        public DelayTable(RewardDelays delays)
            : this()
        {
            Ages[^1] = delays.Decisions;
            foreach (var (bin, reports) in delays.Reports)
            {
                Reports[bin] = reports.Count;
                Offsets[bin] = reports.Offsets;
            }
        }

        public double[] Ages { get; } = new double[RewardDelays.Bins];

        public double[] Reports { get; } = new double[RewardDelays.Bins];

        private double[] Offsets { get; } = new double[RewardDelays.Bins];

        public static DelayTable Sum(IEnumerable<DelayTable> tables)
        {
            var sum = new DelayTable();
            foreach (var table in tables)
            {
                for (var bin = 0; bin < RewardDelays.Bins; bin++)
                {
                    sum.Ages[bin] += table.Ages[bin];
                    sum.Reports[bin] += table.Reports[bin];
                    sum.Offsets[bin] += table.Offsets[bin];
                }
            }

            return sum;
        }

        public void SetAge(int bin, double decisions)
        {
            Ages[^1] -= decisions;
            Ages[bin] += decisions;
        }

        /// <summary>
        /// F for each bin, or zeros before the first reward. A bin's rewards are divided by the decisions that are old enough
        /// to have shown them, since otherwise short delays would be counted too often.
        /// </summary>
        public double[] ReportedShares()
        {
            var curve = new double[RewardDelays.Bins];
            var oldEnough = Ages.Sum();
            var reported = 0.0;
            for (var bin = 0; bin < curve.Length; bin++)
            {
                curve[bin] = reported;
                if (Reports[bin] > 0)
                {
                    // This share of the bin's own decisions is younger than its rewards' mean delay.
                    var tooYoung = Offsets[bin] / Reports[bin];
                    var added = Reports[bin] / Math.Max(Reports[bin], oldEnough - (tooYoung * Ages[bin]));
                    curve[bin] += (1 - tooYoung) * added;
                    reported += added;
                }

                oldEnough -= Ages[bin];
            }

            return reported > 0 ? Array.ConvertAll(curve, share => share / reported) : curve;
        }
    }
}
