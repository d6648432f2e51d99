namespace PsOrleans.Bandits;

/// <summary>One arm's rewards, with the step of each, in order.</summary>
internal sealed record ArmSeries(string Name, int[] Steps, double[] Rewards)
{
    /// <summary>For totals, how many plays each reward is the mean of.</summary>
    public double[]? Counts { get; init; }

    public int Count => Steps.Length;

    public double Plays => Counts?.Sum() ?? Count;

    /// <summary>The mean reward of a play, or NaN if there was none.</summary>
    public double Average =>
        Count == 0 ? double.NaN : Rewards[0] + (Rewards.Select((reward, i) => PlaysAt(i) * (reward - Rewards[0])).Sum() / Plays);

    public double PlaysAt(int index) => Counts is null ? 1 : Counts[index];

    /// <summary>The steps from the reward before to this one, or 0 for the first.</summary>
    public int GapBefore(int index) => index == 0 ? 0 : Steps[index] - Steps[index - 1];

    // Counting first lets each array be made once, at its size.
    public static ArmSeries[] Of(RewardHistory history)
    {
        var filled = new int[history.Arms.Count];
        foreach (var sample in history.Samples)
            filled[sample.Arm]++;

        ArmSeries[] arms =
        [
            .. history.Arms.Zip(filled, (name, count) =>
                new ArmSeries(name, new int[count], new double[count]) { Counts = history.IsTotals ? new double[count] : null }),
        ];
        Array.Clear(filled);
        foreach (var (step, arm, rewards, _) in history.Samples)
        {
            arms[arm].Steps[filled[arm]] = step;
            arms[arm].Rewards[filled[arm]] = rewards.Mean;
            arms[arm].Counts?[filled[arm]] = rewards.Count;
            filled[arm]++;
        }

        return arms;
    }

    /// <summary>Each arm's totals by period, at the periods' middle steps.</summary>
    public static ArmSeries[] Of(PeriodTotals totals) =>
    [
        .. totals.History.Arms.Select((name, arm) => new ArmSeries(
            name,
            [.. totals[arm].Select(cell => (totals.FirstStep(cell.Period) + totals.FirstStep(cell.Period + 1) - 1) / 2)],
            [.. totals[arm].Select(cell => cell.Rewards.Mean)])
        {
            Counts = [.. totals[arm].Select(cell => cell.Rewards.Count)],
        }),
    ];

    /// <summary>
    /// Joins neighbouring totals until each has a minimum of plays. Each then stands at its plays' average step.
    /// </summary>
    public ArmSeries Merged(double minPlays)
    {
        List<(double Plays, double Steps, double Sum)> totals = [];
        var playsLeft = Plays;
        for (var i = 0; i < Count; i++)
        {
            if (totals.Count == 0 || (totals[^1].Plays >= minPlays && playsLeft >= minPlays))
                totals.Add(default);
            var plays = PlaysAt(i);
            var last = totals[^1];
            totals[^1] = (last.Plays + plays, last.Steps + (plays * Steps[i]), last.Sum + (plays * Rewards[i]));
            playsLeft -= plays;
        }

        return new ArmSeries(
            Name,
            [.. totals.Select(total => (int)Math.Round(total.Steps / total.Plays))],
            [.. totals.Select(total => total.Sum / total.Plays)])
        {
            Counts = [.. totals.Select(total => total.Plays)],
        };
    }
}
