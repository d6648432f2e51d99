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
    /// <summary>The speeds of the shared level: it stands still, or it moves.</summary>
    public const int Speeds = 2;

    /// <summary>The drifts of an arm's deviation. The first is none.</summary>
    public const int Drifts = 1 + WeakDrifts + StrongDrifts;

    public const int DriftGroups = Drifts / 4;

    /// <summary>The groups of all hypotheses. An index is speed × <see cref="DriftGroups"/> + the drifts' group.</summary>
    public const int Groups = Speeds * DriftGroups;

    private const int WeakDrifts = 8;
    private const int StrongDrifts = 7;

    // Any half-life would do for a deviation that has no variance.
    private const double StillHalfLife = 1e12;

    // As good as nothing is left after this, and products of smaller decays would be denormal numbers, which are slow.
    private const double MinLogDecay = -100;

    // Roughly the memory that a grid takes.
    private const int CachedDoubles = 1000;

    /// <param name="constants">The setting.</param>
    /// <param name="lookahead">The future's length, or null for all of it.</param>
    public FilterGrid(AutoConstants constants, int? lookahead)
    {
        Constants = constants;
        Drift[] drifts =
        [
            new(StillHalfLife, variance: 0, lookahead) { Odds = 1, Floor = constants.StillFloor },
            .. Expand(constants.Weak, WeakDrifts, lookahead),
            .. Expand(constants.Strong, StrongDrifts, lookahead),
        ];
        Double4[] Pack(Func<Drift, double> value) => [.. MemoryMarshal.Cast<double, Double4>(drifts.Select(value).ToArray())];

        ByDrift = drifts;
        Variance = Pack(drift => drift.Variance);
        LogGamma = Pack(drift => drift.LogGamma);
        Gamma = Pack(drift => drift.Gamma);
        NoiseShare = Pack(drift => drift.NoiseShare);
        Floor = Pack(drift => drift.Floor);
        FutureNoise = Pack(drift => drift.FutureNoise);
        LogLifetime = Array.ConvertAll(Gamma, gamma => -Log(Double4.One - gamma));

        StepVariance = [0, 1 / (constants.SharedWindow * constants.SharedWindow)];
        SpeedPrior = [1 / (1 + constants.SharedPrior), constants.SharedPrior / (1 + constants.SharedPrior)];

        var driftPrior = Pack(drift => drift.Odds / drifts.Sum(each => each.Odds));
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

    public Double4[] Floor { get; }

    /// <summary>ln 1/(1 − γ).</summary>
    public Double4[] LogLifetime { get; }

    /// <summary>The variance of the shared level's step, for each speed.</summary>
    public double[] StepVariance { get; }

    public double[] SpeedPrior { get; }

    /// <summary>The prior of every hypothesis.</summary>
    public Double4[] Prior { get; }

    /// <summary>The grid with the product's constants.</summary>
    public static FilterGrid For(Future future) => Memo.Get(
        (nameof(FilterGrid), future.Lookahead), CachedDoubles, () => new FilterGrid(AutoConstants.Default, future.Lookahead));

    /// <summary>γ to the power of so many steps, for a group of drifts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Double4 Decay(int group, double steps) => steps == 1 ? Gamma[group] : Decay(steps * LogGamma[group]);

    /// <summary>A decay from its logarithm.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Double4 Decay(Double4 logDecay) => Whole(Exp(Vector256.MaxNative(logDecay, Of(MinLogDecay))));

    private static IEnumerable<Drift> Expand(DriftFamily family, int count, int? lookahead) =>
        from index in Enumerable.Range(0, count)
        let halfLife = family.HalfLife.At(index, count)
        select new Drift(halfLife, family.Strength.At(index, count) / halfLife, lookahead)
        {
            Odds = family.Prior.At(index, count),
            Floor = family.Floor.At(index, count),
            Draw = family.Draw.At(index, count),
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

        public double Odds { get; init; }

        public double Floor { get; init; }

        public double Draw { get; init; }
    }
}
