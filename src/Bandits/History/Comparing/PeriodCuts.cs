namespace PsOrleans.Bandits;

/// <summary>
/// Cuts a history into periods within which arms can be compared: short, so that a level that all arms share hardly moves in one,
/// and yet long enough for the arms to meet. The cuts never depend on the rewards.
/// </summary>
internal static class PeriodCuts
{
    private const double MaxPeriods = 10_000;
    private const double MaxCells = 2e6;

    // Totals with fewer arms in a period, on average, have a time of their own on nearly every row. They are cut like a log.
    private const double MinArmsPerPeriod = 1.1;

    // A log's period ends once it has this many plays, and changes of arm, for each arm in it.
    private const int PlaysPerArm = 20;
    private const int SwitchesPerArm = 2;

    // A weighted mean has a bias of 1/n, which more periods do not average away. So there are at most √(n per arm) over this.
    private const double RootPlaysPerWeightedPeriod = 4;

    /// <summary>The first step of each period, and then the number of steps.</summary>
    public static int[] Of(RewardHistory history)
    {
        if (history.IsUnordered)
            return [0, history.Steps];

        var samples = history.Table?.Rewards.Length ?? history.Log!.Rows;
        var minSteps = history.Steps / MaxPeriods;
        if (history.Table is not null || (history.IsTotals && samples >= MinArmsPerPeriod * history.Steps))
            return Even(history.Steps, Math.Max(minSteps, samples / MaxCells));

        if (history.IsWeighted)
        {
            var periods = Math.Sqrt((double)samples / history.Arms.Count) / RootPlaysPerWeightedPeriod;
            minSteps = Math.Max(minSteps, history.Steps / periods);
        }

        return WhereArmsMeet(history, minSteps);
    }

    /// <summary>Cuts a number of items into equal runs of at least a length. The last run may be shorter.</summary>
    public static int[] Even(int count, double minLength)
    {
        var length = Math.Max(1, (int)Math.Ceiling(minLength));
        return [.. Enumerable.Range(0, ((count - 1) / length) + 1).Select(run => run * length), count];
    }

    // Rows of one time are never split, since their order may mean nothing. A time that is a full period by itself, such as a
    // date, also ends the period before it.
    private static int[] WhereArmsMeet(RewardHistory history, double minSteps)
    {
        List<int> cuts = [0];
        var period = new ArmMix();
        var time = new ArmMix();
        var timeStart = 0;
        foreach (var sample in history.Samples)
        {
            if (!IsSameTime(history, timeStart, sample.Step))
            {
                if (time.IsFull && timeStart - cuts[^1] >= Math.Max(1, minSteps))
                    cuts.Add(timeStart);
                if ((time.IsFull || period.IsFullAndMixed) && sample.Step - cuts[^1] >= minSteps)
                {
                    cuts.Add(sample.Step);
                    period.Clear();
                }

                time.Clear();
                timeStart = sample.Step;
            }

            period.Add(sample);
            time.Add(sample);
        }

        return [.. cuts, history.Steps];
    }

    private static bool IsSameTime(RewardHistory history, int step, int other) =>
        step == other || (!history.Dates.IsEmpty && history.Dates.Span[step] == history.Dates.Span[other]);

    /// <summary>Which arms some consecutive samples have.</summary>
    private sealed class ArmMix
    {
        private readonly HashSet<int> _arms = [];
        private double _plays;
        private int _switches;
        private int _lastArm;

        public bool IsFull => _arms.Count > 1 && _plays >= PlaysPerArm * _arms.Count;

        public bool IsFullAndMixed => IsFull && _switches >= SwitchesPerArm * _arms.Count;

        public void Add(in Sample sample)
        {
            if (_arms.Count > 0 && sample.Arm != _lastArm)
                _switches++;
            _arms.Add(sample.Arm);
            _plays += sample.Rewards.Count;
            _lastArm = sample.Arm;
        }

        public void Clear()
        {
            _arms.Clear();
            _plays = 0;
            _switches = 0;
        }
    }
}
