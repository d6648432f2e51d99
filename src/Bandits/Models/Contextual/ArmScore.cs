namespace PsOrleans.Bandits;

/// <summary>What is believed of one arm's score in one context.</summary>
internal struct ArmScore
{
    public double Mean;

    /// <summary>The variance of the weights that distinguish it from other arms.</summary>
    public double Variance;

    /// <summary>The part of that which future rewards will reveal.</summary>
    public double DurableVariance;

    /// <summary>The same, with each hypothesis's part multiplied by the share that drifts away in one decision.</summary>
    public double DriftVariance;

    /// <summary>How much of each of the <see cref="SlotEffects"/> its weights have absorbed.</summary>
    public Double4 Absorbed;

    /// <summary>Adds a multiple of an independent score.</summary>
    public void Add(in ArmScore other, double factor)
    {
        Mean += factor * other.Mean;
        Variance += factor * factor * other.Variance;
        DurableVariance += factor * factor * other.DurableVariance;
        DriftVariance += factor * factor * other.DriftVariance;
        Absorbed += factor * other.Absorbed;
    }
}
