using MathNet.Numerics;

namespace PsOrleans.Bandits;

/// <summary>One modulated arm's constants, shared by its copies.</summary>
/// <param name="arm">The arm.</param>
/// <param name="lookahead">The future's length, or null for all of it.</param>
/// <param name="poolSize">The most messages to prepare for each value.</param>
internal sealed class ModulatedParameters(ModulatedArm arm, int? lookahead = null, int poolSize = 0)
{
    private const int BetaCells = 4096;

    // An arm that is redrawn more rarely than this is never redrawn in a simulation.
    private const double NegligibleRedraw = 1e-15;

    private readonly double _perLogKept = 1 / SpecialFunctions.Log1p(-arm.RedrawProbability);
    private readonly (double Alpha, double Beta)? _beta = arm.Prior.Beta is [var alpha, var beta] ? (alpha, beta) : null;

    /// <summary>q.</summary>
    public double Redraw { get; } = arm.RedrawProbability;

    /// <summary>The prior, or for a Beta distribution the nodes that stand in for it.</summary>
    public Support Support => field ??= Support.Of(arm);

    public bool IsContinuous => _beta is not null;

    /// <summary>Whether the posterior stays a Beta distribution.</summary>
    public bool IsConjugate => RevealsAll && IsContinuous;

    /// <summary>
    /// Whether the durable variance is sampled, and not summed over clusters. That is slower, but needs no preparing. A served
    /// agent does so, and thereby shows the same figures in every version.
    /// </summary>
    public bool SamplesVariance { get; init; }

    public bool IsCoin => !IsContinuous && Support.Values.Length == 2;

    /// <summary>
    /// Whether the future reveals the present probability itself, so that predictive sampling is Thompson sampling.
    /// </summary>
    public bool RevealsAll { get; } = arm.RedrawProbability == 0 && lookahead is null;

    public bool RevealsNothing { get; } = arm.RedrawProbability == 1 || lookahead == 0 || arm.Prior.Values?.Count == 1;

    /// <summary>Prepared on first use, so that only predictive sampling pays for it.</summary>
    public MessagePool Pool => field ??= MessagePool.For(Support, Redraw, lookahead, poolSize);

    public double ProbabilityOfChange => Redraw * (IsContinuous ? 1 : 1 - Support.Weights.Sum(weight => weight * weight));

    public ArmFilter CreateFilter() =>
        IsConjugate && _beta is var (alpha, beta) ? new BetaFilter(alpha, beta)
        : IsCoin ? new CoinFilter(this)
        : new FiniteFilter(this);

    public double RedrawWithin(double steps) => steps == 1 ? Redraw : 1 - Math.Pow(1 - Redraw, steps);

    public double DurableVariance(ReadOnlySpan<double> belief, double mean, double variance)
    {
        if (RevealsNothing)
            return 0;
        if (RevealsAll)
            return variance;
        return Math.Min(variance, SamplesVariance ? Pool.SampledVariance(belief, mean) : Pool.Clusters.Variance(belief, mean));
    }

    /// <summary>A probability from the true prior.</summary>
    public double Draw(Rng rng) =>
        _beta is var (alpha, beta) ? rng.NextBeta(alpha, beta) : Support.Values[Discrete.Pick(Support.Weights, rng.NextDouble())];

    /// <summary>The steps that pass with no redraw: a geometric draw.</summary>
    public long DrawWait(Rng rng)
    {
        var uniform = rng.NextDouble();
        if (uniform < Redraw)
            return 0;
        return Redraw < NegligibleRedraw ? long.MaxValue : (long)(Math.Log(1 - uniform) * _perLogKept);
    }

    /// <summary>
    /// The distribution of θ. A maximum has a kink, which the nodes would integrate badly, so a Beta distribution
    /// gets a fine grid.
    /// </summary>
    public IEnumerable<(double Value, double Probability)> TrueAtoms()
    {
        if (_beta is not var (alpha, beta))
            return Support.Atoms;
        var below = Enumerable.Range(0, BetaCells + 1)
            .Select(edge => SpecialFunctions.BetaRegularized(alpha, beta, (double)edge / BetaCells))
            .ToList();
        return Enumerable.Range(0, BetaCells).Select(cell => ((cell + 0.5) / BetaCells, below[cell + 1] - below[cell]));
    }

    /// <summary>The distribution of its mean given only the future.</summary>
    public IEnumerable<(double Value, double Probability)> ForesightAtoms() =>
        RevealsAll ? TrueAtoms()
        : RevealsNothing ? [(Support.Atoms.Sum(atom => atom.Value * atom.Probability), 1)]
        : Support.Weights.SelectMany((weight, value) =>
            Enumerable.Range(0, Pool.Size).Select(message => (Pool.Mean(Support.Weights, value, message), weight / Pool.Size)));

    /// <summary>The distribution of the size of its change in one step.</summary>
    public IEnumerable<(double Value, double Probability)> JumpAtoms() =>
        Support.Atoms.SelectMany(_ => Support.Atoms, Jump).Append((0, 1 - Redraw));

    private (double, double) Jump((double Value, double Probability) from, (double Value, double Probability) to) =>
        (Math.Abs(to.Value - from.Value), Redraw * from.Probability * to.Probability);
}
