namespace PsOrleans.Bandits;

/// <summary>Plays a shard of a table that has <see cref="TableModel.Plays"/>, a period at a time. A step is a play.</summary>
internal sealed class PeriodRunner(EnvironmentPlan plan, TableModel model, Recorder recorder, Action<long> progress)
    : ITrialRunner
{
    private readonly double _sign = model.Goal.Sign();

    public void Run(long firstTrial, int trials, double[][] totals)
    {
        foreach (var (index, policy) in plan.Policies.Index())
        {
            var player = new PeriodPlayer(model, policy.Create(plan.Setting), takesTotals: policy is BayesianPolicy);
            for (var trial = 0; trial < trials; trial++)
            {
                player.Start(plan, firstTrial + trial);
                totals[index][trial] = PlayTrial(index, player);
            }
        }
    }

    // Every series grows evenly within a period, so a point of the curves may fall anywhere in one.
    private double PlayTrial(int policy, PeriodPlayer player)
    {
        var totals = new double[(int)Series.Plays + model.ArmCount];
        var perPlay = new double[totals.Length];
        var played = 0L;
        var point = 0;
        for (var row = 0; played < plan.Horizon; row++)
        {
            var plays = Math.Min(model.Plays![row], plan.Horizon - played);
            var reward = player.Play(row, plays, progress);
            perPlay[(int)Series.Reward] = reward;
            perPlay[(int)Series.DynamicRegret] = Best(row) - (_sign * reward);
            player.Shares.CopyTo(perPlay, (int)Series.Plays);

            for (; point < plan.Layout.Points && plan.StepsAt(point) <= played + plays; point++)
            {
                var first = plan.Layout.Index(policy, point, Series.Reward);
                for (var series = 0; series < plan.Layout.SeriesAt(point); series++)
                    recorder.Add(first + series, totals[series] + (perPlay[series] * (plan.StepsAt(point) - played)));
            }

            for (var series = 0; series < totals.Length; series++)
                totals[series] += perPlay[series] * plays;
            played += plays;
        }

        return totals[(int)Series.Reward];
    }

    private double Best(int row)
    {
        var best = double.NegativeInfinity;
        foreach (var mean in model.Table[row])
            best = double.MaxNumber(best, _sign * mean);
        return best;
    }
}
