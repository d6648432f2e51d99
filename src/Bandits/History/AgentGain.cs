namespace PsOrleans.Bandits;

/// <summary>What an agent would have earned on past rewards, beside an even split of the same plays.</summary>
/// <param name="Agent">Its mean reward of a play.</param>
/// <param name="EvenSplit">That of an even split.</param>
/// <param name="Plays">How many plays.</param>
/// <param name="NoiseMargin">
/// How far from an even split any choices could move the mean by chance, if the arms were equal.
/// </param>
internal sealed record AgentGain(double Agent, double EvenSplit, double Plays, double NoiseMargin)
{
    /// <summary>Totals of a single period are replayed as this many, since an agent learns only between periods.</summary>
    public const int PeriodsForUndatedTotals = 100;

    private const double MarginErrors = 2.33;

    // A quick estimate plays this many cells in all, in at most this many trials. It is not made if one trial has far more.
    private const double QuickCells = 400_000;
    private const double MaxQuickCells = 5e6;
    private const int MaxQuickTrials = 40;

    public bool IsSignificant => Math.Abs(Agent - EvenSplit) > NoiseMargin;

    /// <param name="model">The rewards.</param>
    /// <param name="agent">The agent's mean reward of a play.</param>
    public static AgentGain Of(TableModel model, double agent)
    {
        var even = 0.0;
        var variance = 0.0;
        for (var row = 0; row < model.Table.Rows; row++)
        {
            var offered = default(RunningMoments);
            foreach (var reward in model.Table[row])
                offered = double.IsNaN(reward) ? offered : offered.Add(reward);
            double plays = model.Plays?[row] ?? 1;
            even += plays * offered.Mean;
            variance += plays * plays * offered.Spread / offered.Count;
        }

        var all = (double)model.Length!.Value;
        return new AgentGain(agent, even / all, all, MarginErrors * Math.Sqrt(variance) / all);
    }

    /// <summary>Replays a history to the default agent, or returns null if that is slow or cannot be done.</summary>
    public static AgentGain? QuickEstimate(ArmComparison comparison)
    {
        var hasNoNoise = comparison.Totals.Count == 1 && !comparison.History.ShowsNoise;
        if (hasNoNoise || comparison.History.Arms.Count is 1 or > AutoModel.MaxArms)
            return null;

        var model = new TableModel { Table = TableOf(comparison.Totals), Goal = comparison.Goal };
        var cells = model.TrialCost;
        if (cells > MaxQuickCells)
            return null;

        var experiment = new Experiment
        {
            Trials = (long)Math.Clamp(QuickCells / cells, 1, MaxQuickTrials),
            Points = 1,
            Measures = [Measure.Reward],
            Environments = [model],
            Policies = [new PredictiveSampling()],
        };
        var gain = Of(model, experiment.Run().Cells[0].Reward!.Value.Mean);

        // Smoothing a log, or repeating one period, removes the scatter from which the margin is estimated.
        var keepsScatter = comparison.History.Table is not null || (comparison.History.IsTotals && comparison.Totals.Count > 1);
        return keepsScatter ? gain : gain with { NoiseMargin = double.PositiveInfinity };
    }

    private static RewardTable TableOf(PeriodTotals totals)
    {
        var history = totals.History;
        if (history.Table is { } table)
            return table;

        table = history.IsTotals ? TableTotals.Of(totals) : SmoothedLog.ToTable(totals);
        if (table.Plays is not [var plays])
            return table;

        var periods = (int)Math.Min(PeriodsForUndatedTotals, plays);
        return new RewardTable(history.Arms, Enumerable.Repeat(table[0].ToArray(), periods).SelectMany(row => row).ToArray())
        {
            Noise = table.Noise,
            Plays = [.. Enumerable.Range(0, periods).Select(period => (plays + period) / periods)],
        };
    }
}
