using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static PsOrleans.Bandits.VectorMath;

namespace PsOrleans.Bandits;

/// <summary>
/// Double4 Kalman filters, each of a fixed level and a drifting deviation. Variances are in units of the arm's unknown scale,
/// which is integrated out. Servers store the fields in this order.
/// </summary>
internal struct Filters
{
    public Double4 Level;
    public Double4 Deviation;
    public Double4 LevelVariance;
    public Double4 Covariance;
    public Double4 DeviationVariance;

    /// <summary>Σ e²/F over the innovations e, whose variances are F. It estimates the scale.</summary>
    public Double4 Squares;

    /// <summary>Σ ln F.</summary>
    public Double4 LogVariances;

    /// <summary>The likelihood, as a share of the whole bank's.</summary>
    public Double4 Weight;
}

/// <summary>
/// All that <c>auto</c> knows of one arm: a filter for each hypothesis of the grid. It depends on no other arm.
/// </summary>
internal sealed class FilterBank(OldFilterGrid grid)
{
    // Far too small to matter, and keeps what fades out of the denormal numbers, which are slow.
    private const double Tiny = 1e-150;

    // A reward counts for at most this many times the arm's range beyond it, once a few rewards have shown a range. One
    // timeout then cannot pass for the arm's scale, while a true shift is followed within a few steps, as the range widens.
    private const double LongestLeap = 10;
    private const int RewardsForRange = 4;

    private const int Summaries = 8;

    private double _lowest;
    private double _highest;

    public static int StateSize => Summaries + (OldFilterGrid.Groups * Unsafe.SizeOf<Filters>() / sizeof(double));

    public Filters[] Filters { get; } = new Filters[OldFilterGrid.Groups];

    public double Count { get; private set; }

    /// <summary>The rewards after the first, which only set the level.</summary>
    public double Degrees => Math.Max(0, Count - 1);

    /// <summary>The steps since the last reward.</summary>
    public double Idle { get; set; }

    public double Average { get; private set; }

    /// <summary>The sum of the rewards' squared deviations from their average.</summary>
    public double Spread { get; private set; }

    /// <summary>The sum of their fourth powers, each from the average of its time.</summary>
    public double Fourth { get; private set; }

    /// <summary><see cref="Bandits.Filters.Squares"/>, averaged by weight.</summary>
    public double Squares { get; private set; }

    /// <summary>The part of <see cref="Spread"/> that the filters could not foresee.</summary>
    public double Unforeseen { get; private set; }

    private double Leap =>
        Count >= RewardsForRange && _highest > _lowest ? LongestLeap * (_highest - _lowest) : double.PositiveInfinity;

    public void Reset() => Start(count: 0, level: 0);

    public void Save(Span<double> state)
    {
        ((ReadOnlySpan<double>)[Count, Average, Spread, Fourth, Squares, Unforeseen, _lowest, _highest]).CopyTo(state);
        MemoryMarshal.Cast<Filters, double>(Filters).CopyTo(state[Summaries..]);
    }

    public void Load(ReadOnlySpan<double> state)
    {
        (Count, Average, Spread, Fourth) = (state[0], state[1], state[2], state[3]);
        (Squares, Unforeseen, _lowest, _highest) = (state[4], state[5], state[6], state[7]);
        MemoryMarshal.Cast<double, Filters>(state[Summaries..]).CopyTo(Filters);
    }

    public void Update(double reward)
    {
        if (Count == 0)
        {
            Start(count: 1, reward);
            return;
        }

        reward = Math.Clamp(reward, _lowest - Leap, _highest + Leap);
        (_lowest, _highest) = (Math.Min(_lowest, reward), Math.Max(_highest, reward));

        var error = reward - Average;
        Average += error / ++Count;
        var square = error * (reward - Average);
        (Idle, Spread, Fourth) = (0, Spread + square, Fourth + (square * square));
        for (var i = 0; i < Filters.Length; i++)
            Update(ref Filters[i], Of(reward), noise: Double4.One - grid.Drift[i], loading: Double4.One);
        if (Spread > 0)
            Weigh();
    }

    /// <summary>
    /// The rewards share a part ρ of the deviation's variance, which is its mean correlation over their span. The rest passes
    /// for noise among them, so their spread tells of the scale, and their mean is one quiet reward.
    /// </summary>
    public void Update(in RewardStatistics rewards)
    {
        var count = rewards.Count;
        if (Count == 0)
        {
            Start(count: 1, rewards.Mean);
            count--;
        }

        var (mean, spread) = (
            Math.Clamp(rewards.Mean, _lowest - Leap, _highest + Leap), Math.Min(rewards.Spread, Leap * Leap * count));
        (_lowest, _highest) = (
            Math.Min(_lowest, mean - Math.Sqrt(spread / count)), Math.Max(_highest, mean + Math.Sqrt(spread / count)));

        var (error, kurtosis) = (mean - Average, Spread > 0 ? Fourth / Spread * Degrees / Spread : 3);
        var squares = spread + (error * error * Count * count / (Count + count));
        Average += error * count / (Count += count);
        (Idle, Spread, Fourth) = (0, Spread + squares, Fourth + (kurtosis * squares * squares / count));
        for (var i = 0; i < Filters.Length; i++)
        {
            // ρ = 2(x − 1 + e⁻ˣ)/x² over x lifetimes, by a Padé approximant.
            var x = -rewards.Span * Log(grid.Gamma[i]);
            var shared = (Double4.One + (x / 6)) / (Double4.One + (x / 2) + (x * x / 12));
            var within = Double4.One - (grid.Drift[i] * shared);
            Update(ref Filters[i], Of(mean), noise: within / count, loading: Vector256.Sqrt(shared));
            Filters[i].Squares += Of(spread) / within;
            Filters[i].LogVariances += ((count - 1) * Log(within)) + Of(Math.Log(count));
        }

        if (Spread > 0)
            Weigh();
    }

    /// <summary>Moves on by steps of a grid that may have another pace than its own.</summary>
    public void Drift(double steps, OldFilterGrid paced)
    {
        Idle += steps;
        var powers = steps == 1 ? paced.Gamma : paced.Kept(steps, stackalloc Double4[Filters.Length]);
        for (var i = 0; i < Filters.Length; i++)
        {
            ref var filters = ref Filters[i];
            var kept = powers[i];
            filters.Deviation = (filters.Deviation * kept) + Of(Tiny);
            filters.Covariance = (filters.Covariance * kept) + Of(Tiny);
            filters.DeviationVariance += (Double4.One - (kept * kept)) * (paced.Drift[i] - filters.DeviationVariance);
        }
    }

    // The reward is the level, plus the deviation times its loading, plus noise.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Update(ref Filters filters, Double4 reward, Double4 noise, Double4 loading)
    {
        var (withLevel, withDeviation) = (
            filters.LevelVariance + (loading * filters.Covariance),
            filters.Covariance + (loading * filters.DeviationVariance));
        var variance = withLevel + (loading * withDeviation) + noise;
        var precision = Double4.One / variance;
        var innovation = reward - filters.Level - (loading * filters.Deviation);
        filters.Level += withLevel * precision * innovation;
        filters.Deviation += withDeviation * precision * innovation;
        filters.LevelVariance -= withLevel * withLevel * precision;
        filters.Covariance -= withLevel * withDeviation * precision;
        filters.DeviationVariance -= withDeviation * withDeviation * precision;
        filters.Squares += innovation * innovation * precision;
        filters.LogVariances += Log(variance);
    }

    // With a flat prior on the level, the first reward is the level, give or take one deviation and one noise.
    private void Start(double count, double level)
    {
        (_lowest, _highest) = (level, level);
        (Count, Average, Idle, Spread, Fourth, Squares, Unforeseen) = (count, level, 0, 0, 0, 0, 0);
        for (var i = 0; i < Filters.Length; i++)
        {
            Filters[i] = new Filters
            {
                Level = Of(level),
                LevelVariance = Double4.One,
                Covariance = -grid.Drift[i],
                DeviationVariance = grid.Drift[i],
                Weight = Of(1.0 / OldFilterGrid.Count),
            };
        }
    }

    // With the scale integrated out, the likelihood is (Squares × the geometric mean of F)^(−n/2). That product is the
    // sum of the squared errors of prediction.
    private void Weigh()
    {
        var (least, perDegree) = (Of(double.PositiveInfinity), 1 / Degrees);
        foreach (ref var filters in Filters.AsSpan())
        {
            filters.Weight = Log((filters.Squares / Spread) + Of(Tiny)) + (filters.LogVariances * perDegree);
            least = Vector256.MinNative(least, filters.Weight);
        }

        var best = Math.Min(Math.Min(least[0], least[1]), Math.Min(least[2], least[3]));
        Double4 total = default, squares = default;
        foreach (ref var filters in Filters.AsSpan())
        {
            filters.Weight = Whole(Exp(Vector256.MaxNative((Of(best) - filters.Weight) * (Degrees / 2), Of(-100))));
            total += filters.Weight;
            squares += filters.Weight * filters.Squares;
        }

        var share = 1 / total.Total();
        foreach (ref var filters in Filters.AsSpan())
            filters.Weight *= share;
        (Squares, Unforeseen) = (squares.Total() * share, Math.Min(Spread, Spread * Math.Exp(best)));
    }
}
