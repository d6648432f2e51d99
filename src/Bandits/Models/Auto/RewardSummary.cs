namespace PsOrleans.Bandits;

/// <summary>The moments and the range of the rewards of all arms together.</summary>
internal struct RewardSummary
{
    // While all rewards are equal so are all means, and any unit gives the same choices. This is the most that clicks can have.
    private const double UnknownVariance = 0.25;

    public RunningMoments Moments;

    /// <summary>The sum of the fourth powers of the deviations, each from the average of its time.</summary>
    public double FourthPowers;

    public double Lowest;
    public double Highest;

    public readonly double Count => Moments.Count;

    public readonly double Mean => Moments.Mean;

    public readonly double Spread => Moments.Spread;

    public readonly double Range => Highest - Lowest;

    public readonly double Variance => Spread > 0 ? Spread / Math.Max(1, Count - 1) : UnknownVariance;

    /// <summary>The most variance that anything within the range can have.</summary>
    public readonly double MaxVariance => Spread > 0 ? Range * Range / 4 : UnknownVariance;

    /// <summary>
    /// It is at least a normal distribution's. For rare clicks it is about the plays per click, so before the first click it is
    /// taken to be the count.
    /// </summary>
    public readonly double Kurtosis => Math.Max(Gaussian.Kurtosis, Spread > 0 ? FourthPowers / Spread * Count / Spread : Count);

    public void Add(in RewardStatistics rewards)
    {
        var merged = Moments.Merge(rewards.Moments);
        var squares = merged.Spread - Spread;
        if (rewards.Spread == 0)
        {
            Widen(rewards.Mean, rewards.Mean);
            FourthPowers += squares * squares / rewards.Count;
        }
        else if (rewards.IsBinary)
        {
            // The fourth central moment of a Bernoulli variable of variance v is v(1 − 3v).
            Widen(0, 1);
            FourthPowers += squares * (1 - (3 * rewards.Spread / rewards.Count));
        }
        else
        {
            // A total does not show its rewards. They are taken to lie within one standard deviation, and to keep the kurtosis.
            var sd = Math.Sqrt(rewards.Spread / rewards.Count);
            Widen(rewards.Mean - sd, rewards.Mean + sd);
            FourthPowers += squares * (Spread > 0 ? FourthPowers / Spread : Gaussian.Kurtosis * squares / rewards.Count);
        }

        Moments = merged;
    }

    /// <summary>Makes the range hold two values. Call it before their rewards are counted.</summary>
    private void Widen(double low, double high)
    {
        Lowest = Count > 0 ? Math.Min(Lowest, low) : low;
        Highest = Count > 0 ? Math.Max(Highest, high) : high;
    }
}
