namespace PsOrleans.Bandits;

/// <summary>
/// The weighted mean m = Σuy / Σu of independent values, whose standard error is √(Σu²(y − m)²) / Σu. The default has no values.
/// </summary>
internal struct WeightedMean
{
    // The sums are of deviations from the first value, to stay accurate at any offset.
    private double _origin;
    private double _deviations;
    private double _squaredWeights;
    private double _cross;
    private double _squares;

    /// <summary>How many values have a weight above 0.</summary>
    public double Count { readonly get; private set; }

    public double TotalWeight { readonly get; private set; }

    public readonly double Mean => _origin + (_deviations / TotalWeight);

    /// <summary>(Σu)² / Σu²: how many unweighted values would be as precise.</summary>
    public readonly double EffectiveCount => Count == 0 ? 0 : TotalWeight * TotalWeight / _squaredWeights;

    /// <summary>The mean, with the large-sample standard error.</summary>
    public readonly Estimate Asymptotic
    {
        get
        {
            var shift = _deviations / TotalWeight;
            var squares = _squares - (2 * shift * _cross) + (shift * shift * _squaredWeights);
            return new Estimate(Mean, Math.Sqrt(Math.Max(0, squares)) / TotalWeight);
        }
    }

    /// <summary>The same with Bessel's correction. With equal weights that is the usual standard error of a mean.</summary>
    public readonly Estimate Estimate => new(Mean, Count > 1 ? Asymptotic.Se * Math.Sqrt(Count / (Count - 1)) : double.NaN);

    /// <summary>Adds some values that each have the same weight.</summary>
    /// <param name="weight">Each one's weight.</param>
    /// <param name="count">How many there are.</param>
    /// <param name="mean">Their mean.</param>
    /// <param name="variance">Their mean squared deviation from it.</param>
    public void Add(double weight, double count, double mean, double variance)
    {
        if (weight == 0)
            return;
        if (Count == 0)
            _origin = mean;

        var deviation = mean - _origin;
        var squaredWeight = count * weight * weight;
        Count += count;
        TotalWeight += count * weight;
        _deviations += count * weight * deviation;
        _squaredWeights += squaredWeight;
        _cross += squaredWeight * deviation;
        _squares += squaredWeight * ((deviation * deviation) + variance);
    }
}
