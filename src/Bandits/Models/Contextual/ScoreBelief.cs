namespace PsOrleans.Bandits;

/// <summary>A normal belief about a score, which stands for a share σ(score) of the <see cref="RewardRange"/>.</summary>
internal readonly record struct ScoreBelief(double Mean, double Variance)
{
    // No share is nearer to an end than σ of this.
    private const double MaxScore = 30;

    // One update moves a score by at most this.
    private const double MaxStep = 10;
    private const int MaxIterations = 40;
    private const double Tolerance = 1e-3;

    public double ExpectedShare => ShareOf(Sigmoid.Damping(Variance) * Mean);

    public static double ShareOf(double score) => Sigmoid.Of(Math.Clamp(score, -MaxScore, MaxScore));

    /// <summary>
    /// The normal likelihood that best stands in for that of some rewards, which is weight × (y ln p + (1 − y) ln(1 − p)). The
    /// posterior mean m solves (m − Mean) / Variance = weight × (y − p(m)), by Newton's method within a shrinking bracket.
    /// </summary>
    /// <param name="share">y, their mean as a share of the range. It may lie outside it.</param>
    /// <param name="weight">Their count over the dispersion.</param>
    /// <param name="maxShrinkage">The most by which learning them will divide the variance.</param>
    public ScoreLikelihood Observe(double share, double weight, double maxShrinkage = double.PositiveInfinity)
    {
        var expected = ExpectedShare;
        var damping = Sigmoid.Damping(Variance / Math.Min(maxShrinkage, 1 + (weight * expected * (1 - expected) * Variance)));
        var low = -MaxStep;
        var high = MaxStep;
        var step = 0.0;
        var precision = 0.0;
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            var p = ShareOf(damping * (Mean + step));
            precision = weight * damping * p * (1 - p);
            var change = ((Variance * weight * (share - p)) - step) / (1 + (Variance * precision));
            low = change > 0 ? step : low;
            high = change > 0 ? high : step;
            var next = step + change;
            step = next >= low && next <= high ? next : (low + high) / 2;
            if (Math.Abs(change) < Tolerance || high - low < Tolerance)
                break;
        }

        return new ScoreLikelihood(step * (precision + (1 / Variance)), precision);
    }

    /// <summary>The likelihood that replaces the update from one reward by the update from another.</summary>
    public ScoreLikelihood Replace(double earlierShare, double share, double weight)
    {
        var likelihood = Observe(share, weight);
        var undone = Observe(earlierShare, weight).Marginal(Variance).Gradient;
        return likelihood with { Gradient = likelihood.Gradient - (undone * (1 + (likelihood.Precision * Variance))) };
    }
}
