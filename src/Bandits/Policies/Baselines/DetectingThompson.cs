namespace PsOrleans.Bandits;

/// <summary>Thompson sampling that restarts when an arm's recent mean reward differs too much from its earlier mean.</summary>
[Kind("detect-ts")]
public sealed record DetectingThompson : Baseline
{
    private const long MaxRewardsInWindows = 10L * Limits.Window;

    /// <summary>How many of an arm's last rewards are recent. As many earlier ones must exist to compare them with.</summary>
    public required int Window { get; init; }

    /// <summary>The gap between the two means, on the scale of 0 to 1, past which it restarts.</summary>
    public required double Threshold { get; init; }

    /// <inheritdoc/>
    protected internal override Agent Create(Setting setting) =>
        new BetaAgent(new RestartingCounts(setting.Model.ArmCount, Window, Threshold), ScaleFor(setting));

    private protected override Policy Tune(Tuning tuning, Field at)
    {
        at["window"].RequireBetween(Window, 1, Limits.Window);
        at["window"].RequireAtMost(
            (double)Window * tuning.Setting.Model.ArmCount, MaxRewardsInWindows, "rewards in all arms' windows");
        at["threshold"].RequireBetween(Threshold, 0, 1);
        return this;
    }

    private sealed class RestartingCounts(int arms, int window, double threshold) : ArmCounts(arms)
    {
        private readonly double[] _recent = new double[arms * window];
        private readonly double[] _recentSums = new double[arms];

        public override void Reset()
        {
            base.Reset();
            Array.Clear(_recentSums);
        }

        public override void Add(int arm, double reward)
        {
            ref var oldest = ref _recent[(arm * window) + (int)((long)Plays[arm] % window)];
            _recentSums[arm] += reward - (Plays[arm] >= window ? oldest : 0);
            oldest = reward;
            base.Add(arm, reward);

            var earlier = Plays[arm] - window;
            var gap = (_recentSums[arm] / window) - ((Sums[arm] - _recentSums[arm]) / earlier);
            if (earlier >= window && Math.Abs(gap) > threshold)
                Reset();
        }
    }
}
