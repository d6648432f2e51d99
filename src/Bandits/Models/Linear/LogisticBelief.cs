using System.Numerics;
using System.Runtime.Intrinsics;
using static PsOrleans.Bandits.VectorMath;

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
    /// Solves k = r − sigmoid(m + kv) for k, and returns that sigmoid. Newton's method diverges once v nears 16, so this tries
    /// four places in the bracket at once, and narrows it until one is near. With v up to about 1, one of the first four is.
    /// </summary>
    internal static double ChanceAtMode(double logit, double variance, double reward)
    {
        for (var (low, high) = (reward - 1, reward); ;)
        {
            // The odds against as a fraction let both divisions run at once.
            var k = Of(low) + ((high - low) * Vector256.Create(0.125, 0.375, 0.625, 0.875));
            var (against, favour) = Exp(Vector256.MinNative(Of(300), Of(-logit) - (k * variance)));
            var square = (against + favour) * (against + favour);
            var (chance, damping) = (favour / (against + favour), square / (square + (variance * against * favour)));
            var excess = k - Of(reward) + chance;

            // From within 0.11 of the root's logit, Newton's step with two more terms ends within about 1e-6 of its chance.
            var (newton, bent) = (excess * damping, Four.One - damping);
            var (distance, second) = (newton * variance, bent * (Of(0.5) - chance));
            var third = (2 * second * second) - (bent * (Of(1.0 / 6) - (chance * (Four.One - chance))));
            var ends = Of(reward) - k + (newton * (Four.One + (distance * (second + (distance * third)))));
            if (Vector256.LessThan(Vector256.Abs(distance), Of(0.11)).ExtractMostSignificantBits() is > 0 and var near)
                return ends[BitOperations.TrailingZeroCount(near)];

            var below = BitOperations.PopCount(Vector256.LessThan(excess, Four.Zero).ExtractMostSignificantBits());
            (low, high, var width) = (below > 0 ? k[below - 1] : low, below < 4 ? k[below] : high, high - low);
            if (!(high - low < width))
                return reward - low;
        }
    }

    public override void Update(int arm, double reward, double count)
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
