namespace PsOrleans.Bandits;

/// <summary>
/// A normal likelihood of a score: at a distance d from the score's mean, its logarithm is Gradient × d − Precision × d²/2.
/// </summary>
internal readonly record struct Evidence(double Gradient, double Precision)
{
    /// <summary>What it says of one part of the score, when the other parts have this variance.</summary>
    public Evidence Beside(double otherVariance)
    {
        var share = 1 / (1 + (Precision * otherVariance));
        return new Evidence(share * Gradient, share * Precision);
    }

    /// <summary>
    /// The precision that so many rewards add to that part. Had they come one by one, each would have found the other parts
    /// better known.
    /// </summary>
    public double AddedPrecision(double otherVariance, double count) =>
        Beside(count > 1 ? otherVariance / count : otherVariance).Precision;
}
