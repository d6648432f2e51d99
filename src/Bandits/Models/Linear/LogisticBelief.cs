namespace PsOrleans.Bandits;

/// <summary>The paper's incremental Laplace approximation: each reward moves a Gaussian to the new posterior's mode.</summary>
internal sealed class LogisticBelief(Design design, Future future)
    : FeatureBelief(design, lookNoise: future.Imagination == Imagination.Fisher ? 4 : 1, future.Lookahead)
{
    public override double Mean(int arm) => Sigmoid.Of(base.Mean(arm) * Damping(base.Variance(arm)));

    public override double Variance(int arm) => Spread(arm, base.Variance(arm));

    public override double DurableVariance(int arm) => Spread(arm, base.DurableVariance(arm));

    public override double NoiseVariance(int arm) => Math.Max(0, (Mean(arm) * (1 - Mean(arm))) - Variance(arm));

    public override void Draw(Rng rng, Span<double> draws)
    {
        base.Draw(rng, draws);
        Sigmoid.Apply(draws[..ArmCount]);
    }

    public override void DrawDurable(Rng rng, Span<double> draws)
    {
        base.DrawDurable(rng, draws);
        Sigmoid.Apply(draws[..ArmCount]);
    }

    /// <summary>
    /// Solves k = r − sigmoid(m + kv) for k, and returns that sigmoid. Newton's method, here with Chebyshev's term of second
    /// order, diverges once v nears 16. So a step that leaves the bracket, or does not shrink, gives way to bisection.
    /// </summary>
    internal static double ChanceAtMode(double logit, double variance, double reward)
    {
        var (low, high, k, lastStep) = (reward - 1, reward, 0.0, 2.0);
        while (true)
        {
            // The odds against as a fraction let both divisions run at once.
            var (top, bottom) = VectorMath.Exp(VectorMath.Of(double.MinNative(300, -logit - (k * variance))));
            var (against, favour) = (top[0], bottom[0]);
            var square = (against + favour) * (against + favour);
            var (chance, damping) = (favour / (against + favour), square / (square + (variance * against * favour)));
            var excess = k - reward + chance;
            var newton = excess * damping;
            var step = newton + (newton * newton * (variance * (1 - damping) * (0.5 - chance)));

            // From within 0.04 of the root's logit, that step ends within about 1e-6 of its chance.
            if (Math.Abs(newton * variance) < 0.04)
                return reward - k + step;

            // The excess rises at least as fast as k, so the root lies between k and k − excess.
            low = double.MaxNative(low, double.MinNative(k, k - excess));
            high = double.MinNative(high, double.MaxNative(k, k - excess));
            if (!(k - step > low & k - step < high & 2 * Math.Abs(step) < lastStep))
                step = k - ((low + high) / 2);
            if (k - step == k)
                return chance;
            (k, lastStep) = (k - step, Math.Abs(step));
        }
    }

    protected override void Update(int arm, double reward, double count)
    {
        Limits.CheckUnitReward(reward);
        var variance = Project(arm);
        var chance = ChanceAtMode(base.Mean(arm), count * variance, reward);
        var curvature = count * Math.Abs(chance * (1 - chance));
        Shift(count * (reward - chance), curvature / (1 + (curvature * variance)));
    }

    // E sigmoid(N(m, v)) ≈ sigmoid(m / √(1 + πv/8)), from the sigmoid's likeness to the normal law.
    private static double Damping(double variance) => 1 / Math.Sqrt(1 + (Math.PI / 8 * variance));

    // The variance of the chance that is due to a part of the logit's variance, to first order in the mean slope.
    private double Spread(int arm, double part)
    {
        var (mean, damping) = (Mean(arm), Damping(base.Variance(arm)));
        var slope = mean * (1 - mean) * damping;
        return slope * slope * part;
    }
}
