namespace PsOrleans.Bandits;

/// <summary>
/// The bulk of a large posterior, cut into numbered parts. An update changes few of them, so only those are copied and stored.
/// Parts are stored as bytes, and so may hold any bits.
/// </summary>
internal interface IPosteriorParts
{
    /// <summary>A part to read, or null if it was never written.</summary>
    /// <param name="id">From 1.</param>
    double[]? Find(int id);

    /// <summary>
    /// A part that the caller may change, until the posterior is next copied. Any array returned for it earlier is then out of
    /// date.
    /// </summary>
    /// <param name="id">From 1.</param>
    /// <param name="minLength">A part that is missing or shorter is filled up to this with zeros.</param>
    double[] ToChange(int id, int minLength);
}
