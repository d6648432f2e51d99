namespace PsOrleans.Data;

/// <summary>Some plays of one arm.</summary>
/// <param name="Step">Their row while a file is read, and then their period.</param>
/// <param name="Arm">The arm's index.</param>
/// <param name="Count">How many there were.</param>
/// <param name="Sum">The sum of their rewards.</param>
/// <param name="Squares">The sum of their rewards' squares, or NaN if it is unknown.</param>
/// <param name="Probability">The probability with which each was chosen, or 0 if it is not read from a column.</param>
internal readonly record struct Total(int Step, int Arm, double Count, double Sum, double Squares, double Probability)
{
    public double Mean => Sum / Count;

    /// <summary>With the count as its divisor.</summary>
    public double Variance => Math.Max(0, (Squares / Count) - (Mean * Mean));

    public Total Plus(in Total other) =>
        this with { Count = Count + other.Count, Sum = Sum + other.Sum, Squares = Squares + other.Squares };

    public Total Minus(in Total other) =>
        this with { Count = Count - other.Count, Sum = Sum - other.Sum, Squares = Squares - other.Squares };
}
