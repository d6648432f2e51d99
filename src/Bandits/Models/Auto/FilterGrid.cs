using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static PsOrleans.Bandits.VectorMath;

namespace PsOrleans.Bandits;

/// <summary>
/// The hypotheses that <c>auto</c> weighs. A reward is a level that all arms share, plus the arm's fixed offset, plus its AR(1)
/// deviation, plus noise. A hypothesis pairs a speed of the shared level's random walk with a drift of the deviation. Variances
/// are in units of the noise's. Drifts are handled four at a time, as groups.
/// </summary>
internal sealed class FilterGrid
{
    /// <summary>The speeds of the shared level: it is constant, or it moves.</summary>
    public const int Speeds = 2;

    /// <summary>The drifts of an arm's deviation. The first is none.</summary>
    public const int Drifts = 1 + WeakDrifts + StrongDrifts;

    public const int DriftGroups = Drifts / 4;

    /// <summary>The groups of all hypotheses, by <see cref="GroupOf"/>.</summary>
    public const int Groups = Speeds * DriftGroups;

    private const int WeakDrifts = 8;
    private const int StrongDrifts = 7;

    // Any half-life would do for a deviation that has no variance.
    private const double StationaryHalfLife = 1e12;

    // Almost nothing is left after this, and products of smaller decays would be denormal numbers, which are slow.
    private const double MinLogDecay = -100;

    // Roughly the memory that a grid takes.
    private const int CachedDoubles = 1000;

    /// <param name="constants">The tuning constants.</param>
    /// <param name="lookahead">The future's length, or null for all of it.</param>
    public FilterGrid(AutoConstants constants, int? lookahead)
    {
        Constants = constants;
        Drift[] drifts =
        [
            new(StationaryHalfLife, variance: 0, lookahead) { PriorOdds = 1, MinWeight = constants.StationaryMinWeight },
            .. Expand(constants.Weak, WeakDrifts, lookahead),
            .. Expand(constants.Strong, StrongDrifts, lookahead),
        ];
        Double4[] Pack(Func<Drift, double> value) => [.. MemoryMarshal.Cast<double, Double4>(drifts.Select(value).ToArray())];

        ByDrift = drifts;
        Variance = Pack(drift => drift.Variance);
        LogGamma = Pack(drift => drift.LogGamma);
        Gamma = Pack(drift => drift.Gamma);
        NoiseShare = Pack(drift => drift.NoiseShare);
        MinWeight = Pack(drift => drift.MinWeight);
        FutureNoise = Pack(drift => drift.FutureNoise);
        LogLifetime = Array.ConvertAll(Gamma, gamma => -Log(Double4.One - gamma));

        StepVariance = [0, 1 / (constants.SharedWindow * constants.SharedWindow)];
        SpeedPrior = [1 / (1 + constants.MovingLevelOdds), constants.MovingLevelOdds / (1 + constants.MovingLevelOdds)];

        var driftPrior = Pack(drift => drift.PriorOdds / drifts.Sum(each => each.PriorOdds));
        Prior = [.. SpeedPrior.SelectMany(_ => driftPrior, (speed, drift) => speed * drift)];
    }

    public AutoConstants Constants { get; }

    /// <summary>The drifts one by one. The arrays that follow hold the same in groups.</summary>
    public Drift[] ByDrift { get; }

    public Double4[] Variance { get; }

    public Double4[] Gamma { get; }

    public Double4[] LogGamma { get; }

    public Double4[] NoiseShare { get; }

    public Double4[] FutureNoise { get; }

    public Double4[] MinWeight { get; }

    /// <summary>ln 1/(1 − γ).</summary>
    public Double4[] LogLifetime { get; }

    /// <summary>The variance of the shared level's step, for each speed.</summary>
    public double[] StepVariance { get; }

    public double[] SpeedPrior { get; }

    /// <summary>The prior of every hypothesis.</summary>
    public Double4[] Prior { get; }

    /// <summary>The group of hypotheses that pairs a speed with a group of drifts.</summary>
    public static int GroupOf(int speed, int drifts) => (speed * DriftGroups) + drifts;

    /// <summary>The grid with the product's constants.</summary>
    public static FilterGrid For(Future future) => SharedCache.Get(
        (nameof(FilterGrid), future.Lookahead), CachedDoubles, () => new FilterGrid(AutoConstants.Default, future.Lookahead));

    /// <summary>γ to the power of a given number of steps, for a group of drifts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Double4 Decay(int group, double steps) => steps == 1 ? Gamma[group] : Decay(steps * LogGamma[group]);

    /// <summary>A decay from its logarithm.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Double4 Decay(Double4 logDecay) => Quotient(Exp(Vector256.MaxNative(logDecay, Of(MinLogDecay))));

    private static IEnumerable<Drift> Expand(DriftFamily family, int count, int? lookahead) =>
        from index in Enumerable.Range(0, count)
        let halfLife = family.HalfLife.At(index, count)
        select new Drift(halfLife, family.Strength.At(index, count) / halfLife, lookahead)
        {
            PriorOdds = family.PriorOdds.At(index, count),
            MinWeight = family.MinWeight.At(index, count),
            DrawShare = family.DrawShare.At(index, count),
        };

    /// <summary>One hypothesis about an arm's deviation. See <see cref="DriftFamily"/>.</summary>
    public readonly struct Drift
    {
        public Drift(double halfLife, double variance, int? lookahead)
        {
            Variance = variance;
            LogGamma = -Ln2 / halfLife;
            Gamma = Exp(LogGamma);
            NoiseShare = 1 / (1 + variance);
            FutureNoise = new Ar1Parameters(mean: 0, Gamma, Math.Sqrt(variance), noise: 1, lookahead).FutureNoise;
        }

        /// <summary>The deviation's stationary variance.</summary>
        public double Variance { get; }

        /// <summary>The share of the deviation that is left after a step.</summary>
        public double Gamma { get; }

        public double LogGamma { get; }

        /// <summary>The noise's share of a reward's variance.</summary>
        public double NoiseShare { get; }

        /// <summary>See <see cref="Ar1Parameters.FutureNoise"/>.</summary>
        public double FutureNoise { get; }

        public double PriorOdds { get; init; }

        public double MinWeight { get; init; }

        public double DrawShare { get; init; }
    }
}
