namespace PsOrleans.Bandits;

/// <summary>
/// What all arms together say about any one of them, and the doubts that keep <c>auto</c> from writing an arm off. The
/// constants were set once, on real tables of many kinds and on simulated bandits; docs/choosing.md gives the results.
/// </summary>
internal sealed class Pool
{
    private double _count;
    private double _variance;
    private double _driftVariance;
    private double _driftShare;
    private double _rivals;
    private double _patience;

    /// <summary>The average of all rewards.</summary>
    public double Average { get; private set; }

    /// <summary>The prior guess at an arm's scale.</summary>
    public double Scale { get; private set; }

    /// <summary>How many rewards that guess is worth. The heavier the tails, the less a few quiet rewards say.</summary>
    public double ScaleWeight { get; private set; }

    /// <summary>The arms' weights, each times its count of rewards, summed.</summary>
    public Double4[] Weights { get; } = new Double4[OldFilterGrid.Groups];

    /// <summary>
    /// The chance of a play at random. Where arms rise and fall together, any rule tries the others only when its favourite is
    /// low, and so sees them only low. Nothing but a play that ignores the belief is free of that.
    /// </summary>
    public double ExplorationRate { get; private set; }

    public void Gather(FilterBank[] banks, double steps)
    {
        double within = 0, fourth = 0, squares = 0, degrees = 0, unforeseen = 0;
        (_count, Average) = (0, 0);
        Array.Clear(Weights);
        foreach (var bank in banks)
        {
            if (bank.Count == 0)
                continue;
            Average += (bank.Average - Average) * (bank.Count / (_count += bank.Count));
            (within, fourth, squares) = (within + bank.Spread, fourth + bank.Fourth, squares + bank.Squares);
            (degrees, unforeseen) = (degrees + bank.Degrees, unforeseen + bank.Unforeseen);
            for (var i = 0; i < Weights.Length; i++)
                Weights[i] += bank.Filters[i].Weight * bank.Count;
        }

        var spread = within;
        foreach (var bank in banks)
            spread += bank.Count * (bank.Average - Average) * (bank.Average - Average);

        // While all rewards are equal so are all means, and then any unit gives the same choices.
        _variance = spread > 0 ? spread / (_count - 1) : 1;
        _driftVariance = (within - unforeseen) / Math.Max(1, _count);
        _driftShare = within > 0 ? 1 - (unforeseen / within) : 0;
        (_rivals, _patience) = (Math.Max(1, banks.Length - 1), Math.Cbrt(1 + steps));
        Scale = ((2 * _variance) + squares) / (2 + degrees);
        ScaleWeight = 0.1 * Math.Max(3, within > 0 ? fourth / within * degrees / within : 0);
        ExplorationRate = Math.Min(0.1, 0.9 * Math.Max(0.1, _driftShare) / Math.Sqrt(1 + steps));
    }

    /// <summary>
    /// An arm's prior over the grid is <c>Flat</c> + <c>PerWeight</c> × the others' weights: arms tend to drift alike.
    /// </summary>
    public (double Flat, double PerWeight) Prior(FilterBank bank)
    {
        var others = _count - bank.Count;
        var perWeight = 0.5 / (_count + 10);
        return ((1 - (perWeight * others)) / OldFilterGrid.Count, perWeight);
    }

    /// <summary>
    /// How far a rarely played arm's rewards may mislead, as a variance. It was seen at moments that the policy picked, so
    /// where rewards drift, more such looks do not average that away.
    /// </summary>
    public double SelectionBiasVariance(FilterBank bank) =>
        bank.Count > 0 ? 0.7 * _driftShare * bank.Spread / bank.Count * Math.Pow(1 - (bank.Count / _count), 8) : 0;

    /// <summary>Variance added to an arm. It grows without bound while the arm is idle, so that none starves.</summary>
    public double Doubt(FilterBank bank)
    {
        if (bank.Count == 0)
            return 25 * _variance;

        // An arm that was hardly watched may have changed, even by all of its distance from the rest. That alone earns it
        // about the cube root of the steps as plays.
        var gap = bank.Average - Average;
        var unwatched = ((0.02 * _variance) + (0.005 * gap * gap / _rivals)) * bank.Idle / (bank.Count * bank.Count);

        // It may also have missed a drift that the others show.
        var absence = bank.Idle / (_rivals * _patience);
        return unwatched + (0.005 * _driftVariance * absence * absence * absence * absence);
    }
}
