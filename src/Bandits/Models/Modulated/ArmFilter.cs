using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>The exact posterior of one modulated arm. Its members mean what those of <see cref="Belief"/> do.</summary>
internal abstract class ArmFilter
{
    // No value is ever quite ruled out, so a belief that is wrong about the world can recover, and never underflows.
    public const double Floor = 1e-200;

    public abstract int StateSize { get; }

    public abstract double Mean { get; }

    public abstract double Variance { get; }

    public abstract double DurableVariance { get; }

    public abstract double Draw(Rng rng);

    public abstract double DrawDurable(Rng rng);

    public abstract void Reset();

    public abstract void Update(double reward);

    public abstract void Update(in RewardStatistics rewards);

    public abstract void Drift(double steps);

    public abstract void Save(Span<double> state);

    public abstract void Load(ReadOnlySpan<double> state);

    /// <summary>
    /// Multiplies probabilities by the likelihood of many rewards. It is taken in logarithms, as it would underflow.
    /// </summary>
    protected static void Reweigh(Span<double> probabilities, ReadOnlySpan<double> values, in RewardStatistics rewards)
    {
        var best = double.NegativeInfinity;
        var total = 0.0;
        for (var i = 0; i < probabilities.Length; i++)
        {
            var logLikelihood = rewards.Count * Math.Log(Likelihood(values[i], rewards.Mean) + Floor);
            probabilities[i] = Math.Log(probabilities[i] + Floor) + logLikelihood;
            best = Math.Max(best, probabilities[i]);
        }

        foreach (ref var probability in probabilities)
        {
            probability = Math.Exp(probability - best);
            total += probability;
        }
        foreach (ref var probability in probabilities)
            probability /= total;
    }

    /// <summary>θʳ(1 − θ)¹⁻ʳ, which also takes a reward between 0 and 1 as that share of each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static double Likelihood(double probability, double reward) => reward * (1 - reward) > 0
        ? Math.Pow(probability, reward) * Math.Pow(1 - probability, 1 - reward)
        : Math.Abs(1 - reward - probability);
}
