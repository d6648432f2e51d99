namespace PsOrleans.Bandits;

/// <summary>
/// Turns a log into periods to replay. Its periods have few plays, so their raw means would show an agent swings that are only
/// noise. Each mean is split into its period's level, its arm's effect and a rest, and each of the three is shrunk until it has
/// only the variance that noise does not explain.
/// </summary>
internal static class SmoothedLog
{
    // Periods are joined until each arm has about this many plays in one, but some periods are left.
    private const int PlaysPerArm = 200;
    private const int MinPeriods = 20;

    // Levels and effects are fitted by turns, this often.
    private const int Rounds = 50;

    public static RewardTable ToTable(PeriodTotals fine)
    {
        var totals = fine.Coarsened(Math.Max(MinPeriods, fine.History.Steps / PlaysPerArm / fine.ArmCount));
        var raw = TableTotals.Of(totals);
        if (raw.Rows < totals.Count)
            return raw;

        var cells = Enumerable.Range(0, totals.ArmCount)
            .SelectMany(arm => totals[arm].Select(cell => new Cell(cell.Period, arm, cell.Rewards.Count, cell.Rewards.Mean)))
            .ToList();
        var levels = new double[totals.Count];
        var effects = new double[totals.ArmCount];
        for (var round = 0; round < Rounds; round++)
        {
            Average(cells, levels, cell => cell.Period, cell => cell.Mean - effects[cell.Arm]);
            Average(cells, effects, cell => cell.Arm, cell => cell.Mean - levels[cell.Period]);
        }

        var level = cells.Sum(cell => cell.Plays * levels[cell.Period]) / cells.Sum(cell => cell.Plays);
        var levelShare = ShrinkageFactor(cell => levels[cell.Period] - level, levels.Length - 1);
        var effectShare = ShrinkageFactor(cell => effects[cell.Arm], effects.Length - 1);
        var restShare = ShrinkageFactor(Rest, cells.Count - levels.Length - effects.Length + 1);

        // An arm is on offer from its first play to its last, also where the log passed it over.
        var means = raw.Rewards.ToArray();
        foreach (var arm in Enumerable.Range(0, totals.ArmCount).Where(arm => totals[arm].Count > 0))
        {
            for (var period = totals[arm][0].Period; period <= totals[arm][^1].Period; period++)
            {
                ref var mean = ref means[(period * totals.ArmCount) + arm];
                var rest = double.IsNaN(mean) ? 0 : Rest(new Cell(period, arm, 0, mean));
                mean = level + (levelShare * (levels[period] - level)) + (effectShare * effects[arm]) + (restShare * rest);
                mean = Math.Clamp(mean, raw.Range.Low, raw.Range.High);
            }
        }

        return new RewardTable(raw.Arms, means) { Plays = raw.Plays, Noise = raw.Noise };

        double Rest(Cell cell) => cell.Mean - levels[cell.Period] - effects[cell.Arm];

        double ShrinkageFactor(Func<Cell, double> part, int degrees)
        {
            var squares = cells.Sum(cell => cell.Plays * part(cell) * part(cell));
            var byNoise = Math.Max(0, degrees) * totals.Noise * totals.Noise;
            return squares > byNoise ? Math.Sqrt(1 - (byNoise / squares)) : 0;
        }
    }

    private static void Average(List<Cell> cells, double[] averages, Func<Cell, int> group, Func<Cell, double> value)
    {
        var sums = new RunningMoments[averages.Length];
        foreach (var cell in cells)
            sums[group(cell)] = sums[group(cell)].Merge(new RunningMoments(cell.Plays, value(cell), 0));
        for (var index = 0; index < averages.Length; index++)
            averages[index] = sums[index].Mean;
    }

    private readonly record struct Cell(int Period, int Arm, double Plays, double Mean);
}
