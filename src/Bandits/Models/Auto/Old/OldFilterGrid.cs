using System.Runtime.InteropServices;
using static PsOrleans.Bandits.VectorMath;

namespace PsOrleans.Bandits;

/// <summary>
/// The hypotheses that <c>auto</c> weighs for each arm: every pair of a half-life and drift's share of the variance.
/// </summary>
internal sealed class OldFilterGrid
{
    private static readonly double[] HalfLives = [0.5, 1.5, 4, 10, 25, 70, 200, 800, 5_000, 50_000, 1e6, 3e7];
    private static readonly double[] Shares = [1e-4, 0.003, 0.03, 0.15, 0.4, 0.7, 0.9, 0.99];

    // One for each half-life.
    private readonly Double4[] _logGammas;

    /// <param name="lookahead">The future's length, or null for all of it.</param>
    /// <param name="pace">The length of a step, in the unit of the half-lives.</param>
    public OldFilterGrid(int? lookahead, double pace)
    {
        var laws = HalfLives.SelectMany(_ => Shares, (halfLife, share) =>
            new Ar1Parameters(0, Persistence.Of(null, halfLife / pace), Math.Sqrt(share), Math.Sqrt(1 - share), lookahead)).ToList();
        Double4[] Pack(Func<Ar1Parameters, double> value) => MemoryMarshal.Cast<double, Double4>(laws.Select(value).ToArray()).ToArray();
        Gamma = Pack(law => law.Gamma);
        Drift = Pack(law => law.Variance);
        FutureNoise = Pack(law => law.FutureNoise);
        LogLifetime = Pack(law => -Math.Log(1 - law.Gamma));
        Pace = pace;
        double[] gammas = [.. laws.Chunk(Shares.Length).Select(alike => alike[0].Gamma)];
        _logGammas = Array.ConvertAll(MemoryMarshal.Cast<double, Double4>(gammas).ToArray(), Log);
    }

    public static int Count => HalfLives.Length * Shares.Length;

    /// <summary>The hypotheses are handled four at a time.</summary>
    public static int Groups => Count / Double4.Count;

    public Double4[] Gamma { get; }

    /// <summary>The deviation's variance, where a reward's is 1. The rest is noise.</summary>
    public Double4[] Drift { get; }

    public Double4[] FutureNoise { get; }

    public Double4[] LogLifetime { get; }

    private double Pace { get; }

    /// <summary>Gives each group γ to the power of so many steps. A group's filters share their half-life.</summary>
    public ReadOnlySpan<Double4> Kept(double steps, Span<Double4> kept)
    {
        var alike = Shares.Length / Double4.Count;
        for (var i = 0; i < _logGammas.Length; i++)
        {
            var powers = Whole(Exp(steps * _logGammas[i]));
            for (var j = 0; j < Double4.Count * alike; j++)
                kept[(i * Double4.Count * alike) + j] = Of(powers[j / alike]);
        }

        return kept;
    }

    /// <summary>
    /// The geometric mean of the half-lives by these weights, or null while they leave a hundredth to no drift at all.
    /// </summary>
    public double? HalfLife(ReadOnlySpan<double> weights)
    {
        double total = 0, still = 0, logarithms = 0;
        for (var i = 0; i < weights.Length; i++)
        {
            (total, still) = (total + weights[i], still + (i % Shares.Length == 0 ? weights[i] : 0));
            logarithms += weights[i] * Math.Log(HalfLives[i / Shares.Length] / Pace);
        }

        return still > 0.01 * total ? null : Math.Exp(logarithms / total);
    }
}
