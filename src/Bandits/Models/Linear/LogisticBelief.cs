using System.Numerics;
using System.Runtime.Intrinsics;
using static PsOrleans.Bandits.VectorMath;

namespace PsOrleans.Bandits;

/// <summary>The paper's incremental Laplace approximation: each reward moves a Gaussian to the new posterior's mode.</summary>
internal sealed class LogisticBelief(Design design, Future future)
    : FeatureBelief(design, FutureNoise(future), future.Lookahead)
{
    // Keeps the square of an exponential finite.
    private const double MaxExponent = 300;

    // From within this distance of the root's logit, Newton's step with two more terms is accurate to about 1e-6.
    private const double NewtonRadius = 0.11;

    /// <summary>The variance with which a future reward is taken to show its arm's logit.</summary>
    public static double FutureNoise(Future future) => future.Imagination == Imagination.Fisher ? 4 : 1;

    public override double Mean(int arm) => Sigmoid.Of(base.Mean(arm) * Sigmoid.Damping(base.Variance(arm)));

    public override double Variance(int arm) => ProbabilityVariance(arm, base.Variance(arm));

    public override double DurableVariance(int arm) => ProbabilityVariance(arm, base.DurableVariance(arm));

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
    /// four points in the bracket at once, and narrows it until one is near. With v up to about 1, one of the first four is.
    /// </summary>
    internal static double ProbabilityAtMode(double logit, double variance, double reward)
    {
        var low = reward - 1;
        var high = reward;
        while (true)
        {
            // Keeping the odds as a fraction lets both divisions run at once.
            var k = Of(low) + ((high - low) * Vector256.Create(0.125, 0.375, 0.625, 0.875));
            var (against, favour) = Exp(Vector256.MinNative(Of(MaxExponent), Of(-logit) - (k * variance)));
            var square = (against + favour) * (against + favour);
            var probability = favour / (against + favour);
            var damping = square / (square + (variance * against * favour));
            var excess = k - Of(reward) + probability;

            // Newton's step, with the second and third terms of its series.
            var newton = excess * damping;
            var undamped = Double4.One - damping;
            var distance = newton * variance;
            var second = undamped * (Of(0.5) - probability);
            var third = (2 * second * second) - (undamped * (Of(1.0 / 6) - (probability * (Double4.One - probability))));
            var estimates = Of(reward) - k + (newton * (Double4.One + (distance * (second + (distance * third)))));
            var near = Vector256.LessThan(Vector256.Abs(distance), Of(NewtonRadius)).ExtractMostSignificantBits();
            if (near > 0)
                return estimates[BitOperations.TrailingZeroCount(near)];

            var below = BitOperations.PopCount(Vector256.LessThan(excess, Double4.Zero).ExtractMostSignificantBits());
            var width = high - low;
            if (below > 0)
                low = k[below - 1];
            if (below < Double4.Count)
                high = k[below];
            if (!(high - low < width))
                return reward - low;
        }
    }

    public override void Update(int arm, double reward, double count)
    {
        RewardChecks.CheckUnitReward(reward);
        PrepareUpdate(arm);
        var variance = Project(arm);
        var probability = ProbabilityAtMode(base.Mean(arm), count * variance, reward);
        var curvature = count * Math.Abs(probability * (1 - probability));
        Shift(count * (reward - probability), curvature / (1 + (curvature * variance)), noise: 1 / curvature);
    }

    // To first order the mode moves with each reward by Σφ, and the curvature stays.
    public override void Revise(int arm, double change)
    {
        Project(arm);
        Shift(change, shrink: 0, noise: double.PositiveInfinity);
    }

    protected internal override void UpdateTotal(int arm, long count, double mean, double spread)
    {
        RewardChecks.CheckUnitTotal(new RewardStatistics(count, mean, spread));
        base.UpdateTotal(arm, count, mean, spread);
    }

    // The variance of the probability that is due to a part of the logit's variance, to first order in the mean slope.
    private double ProbabilityVariance(int arm, double part)
    {
        var mean = Mean(arm);
        var damping = Sigmoid.Damping(base.Variance(arm));
        var slope = mean * (1 - mean) * damping;
        return slope * slope * part;
    }
}
