namespace PsOrleans.Bandits;

/// <summary>
/// A normal likelihood of a score: at a distance d from the score's mean, its logarithm is Gradient × d − Precision × d²/2.
/// </summary>
internal readonly record struct ScoreLikelihood(double Gradient, double Precision)
{
    /// <summary>The marginal likelihood of one part of the score, when the other parts have this variance.</summary>
    public ScoreLikelihood Marginal(double otherVariance)
    {
        var share = 1 / (1 + (Precision * otherVariance));
        return new ScoreLikelihood(share * Gradient, share * Precision);
    }

    /// <summary>
    /// The precision that a total adds to that part. If its rewards had come one by one, each would have made the other parts
    /// better known for the next.
    /// </summary>
    public double AddedPrecision(double otherVariance, double count) =>
        Marginal(count > 1 ? otherVariance / count : otherVariance).Precision;
}
