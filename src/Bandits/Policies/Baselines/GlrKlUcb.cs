namespace PsOrleans.Bandits;

/// <summary>
/// kl-UCB that restarts when a likelihood-ratio test finds a change in an arm's rewards. To notice changes in all arms, it plays
/// them in turn on a share √(kK ln T / T) of the steps of episode k.
/// </summary>
[Kind("glr-klucb")]
public sealed record GlrKlUcb : Baseline
{
    private const double NewtonTolerance = 1e-5;

    // Upper bounds are at most 1, so an arm that has not been played comes first, and then one that is due for forced play.
    private const double UnplayedScore = 3;
    private const double ForcedScore = 2;

    /// <inheritdoc/>
    protected internal override Agent Create(Setting setting)
    {
        var horizon = setting.Horizon!.Value;
        return new GlrAgent(new RestartingCounts(setting.Model.ArmCount, horizon), horizon, ScaleFor(setting));
    }

    private protected override Policy Tune(Tuning tuning, Field at) => tuning.Setting.Horizon is null
        ? throw at.Error("glr-klucb tunes itself to the horizon. Give one.")
        : this;

    /// <summary>The largest probability whose divergence from the mean is at most the bound.</summary>
    internal static double UpperBound(double mean, double divergence)
    {
        if (mean >= 1 || divergence <= 0)
            return mean;

        // Newton's method in x = −ln(1 − q), where the divergence is convex and nearly straight, from above the root.
        var target = divergence + Discrete.Entropy(mean);
        var x = target / (1 - mean);
        var pinskerBound = mean + Math.Sqrt(divergence / 2);
        if (pinskerBound < 1)
            x = Math.Min(x, -Math.Log(1 - pinskerBound));
        for (var step = 1.0; step > NewtonTolerance * x; x -= step)
        {
            var probability = 1 - Math.Exp(-x);
            step = (((1 - mean) * x) - (mean * Math.Log(probability)) - target) / (1 - (mean / probability));
        }

        return 1 - Math.Exp(-x);
    }

    private sealed class RestartingCounts(int arms, long horizon) : ArmCounts(arms)
    {
        private readonly ChangepointTest[] _tests = [.. Enumerable.Range(0, arms).Select(_ => new ChangepointTest())];

        public int Episode { get; private set; }

        public override void Reset()
        {
            base.Reset();
            Array.ForEach(_tests, test => test.Reset());
            Episode = 1;
        }

        public override void Add(int arm, double reward)
        {
            base.Add(arm, reward);
            var threshold = Math.Log(Plays[arm] * Math.Sqrt(Plays[arm] * horizon));
            if (!_tests[arm].DetectsChange(Plays[arm], Sums[arm], threshold))
                return;
            var episode = Episode;
            Reset();
            Episode = episode + 1;
        }
    }

    private sealed class GlrAgent(RestartingCounts counts, long horizon, RewardScale scale) : ScoringAgent(counts, scale)
    {
        public override void Score(ReadOnlySpan<int> offered, Span<double> scores)
        {
            var plays = counts.Plays;
            var sums = counts.Sums;
            var arms = scores.Length;
            var share = Math.Sqrt((double)counts.Episode * arms * Math.Log(horizon) / horizon);
            var forcedArm = counts.Total % Math.Max(arms, Math.Floor(arms / share));
            var log = Math.Log(counts.Total);
            foreach (var arm in offered)
            {
                scores[arm] = plays[arm] == 0 ? UnplayedScore
                    : arm == forcedArm ? ForcedScore
                    : UpperBound(sums[arm] / plays[arm], log / plays[arm]);
            }
        }
    }
}
