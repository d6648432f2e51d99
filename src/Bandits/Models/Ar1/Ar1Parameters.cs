using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>
/// One arm's constants and formulas. Each formula for lanes repeats the one above it operation for operation,
/// so that the kernel and the general path give the same bits.
/// </summary>
internal readonly struct Ar1Parameters
{
    // Added to denominators that vanish only with their numerators, so that 0/0 is 0 without a branch.
    private const double Tiny = 1e-300;

    public Ar1Parameters(double mean, double gamma, double sd, double noise, int? lookahead)
    {
        Mean = mean;
        Gamma = gamma;
        Sd = sd;
        Noise = noise;
        GammaSquared = gamma * gamma;
        Variance = sd * sd;
        StepVariance = Variance * (1 - gamma) * (1 + gamma);
        UcbWidth = PredictiveUcb.Width(Lifetime);
        StepSd = Math.Sqrt(StepVariance);
        NoiseVariance = (noise * noise) + Tiny;
        FutureNoise = Tiny + (lookahead is { } steps ? FutureNoiseOver(steps) : FutureNoiseForever());
    }

    /// <summary>c.</summary>
    public double Mean { get; }

    public double Gamma { get; }

    public double GammaSquared { get; }

    public double Lifetime => 1 / (1 - Gamma);

    /// <summary>√ln of the lifetime, which scales the bonus of <see cref="PredictiveUcb"/>.</summary>
    public double UcbWidth { get; }

    public double Sd { get; }

    /// <summary>v.</summary>
    public double Variance { get; }

    /// <summary>δ.</summary>
    public double StepSd { get; }

    /// <summary>δ² = v(1 − γ²).</summary>
    public double StepVariance { get; }

    /// <summary>σ.</summary>
    public double Noise { get; }

    public double NoiseVariance { get; }

    /// <summary>x: the future's rewards together tell as much as one observation of γθ with noise of this variance.</summary>
    public double FutureNoise { get; }

    /// <summary>The Kalman update of a normal posterior, by a reward with this variance of noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Update(ref double mean, ref double variance, double reward, double noiseVariance)
    {
        var gain = variance / (variance + noiseVariance);
        mean = Math.FusedMultiplyAdd(gain, reward - mean, mean);
        variance = gain * noiseVariance;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Update<T>(ref T mean, ref T variance, T reward, T noiseVariance)
        where T : unmanaged, ILanes<T>
    {
        var gain = variance / (variance + noiseVariance);
        mean = T.Fma(gain, reward - mean, mean);
        variance = gain * noiseVariance;
    }

    /// <summary>Moves a normal posterior on by a given number of steps, towards the prior.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Drift(ref double mean, ref double variance, double steps)
    {
        if (steps == 1)
        {
            mean = Revert(mean);
            variance = Widen(variance);
            return;
        }

        var kept = Math.Pow(Gamma, steps);
        mean = Mean + (kept * (mean - Mean));
        variance = (kept * kept * variance) + (Variance * (1 - kept) * (1 + kept));
    }

    /// <summary>√w, where w = γ²P² / (γ²P + x) is the part of the variance P that the future reveals.</summary>
    public double DurableSd(double variance) =>
        Gamma * variance / Math.Sqrt(Math.FusedMultiplyAdd(GammaSquared, variance, FutureNoise));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T DurableSd<T>(T variance)
        where T : unmanaged, ILanes<T> =>
        T.Of(Gamma) * variance / T.Sqrt<double>(T.Fma(T.Of(GammaSquared), variance, T.Of(FutureNoise)));

    /// <summary>c + γ(value − c), which leaves c itself exactly in place.</summary>
    public double Revert(double value) => Math.FusedMultiplyAdd(Gamma, value - Mean, Mean);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Revert<T>(T value)
        where T : unmanaged, ILanes<T> => T.Fma(T.Of(Gamma), value - T.Of(Mean), T.Of(Mean));

    /// <summary>γ²P + δ², the variance a step later.</summary>
    public double Widen(double variance) => Math.FusedMultiplyAdd(GammaSquared, variance, StepVariance);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Widen<T>(T variance)
        where T : unmanaged, ILanes<T> => T.Fma(T.Of(GammaSquared), variance, T.Of(StepVariance));

    // x = (b + √(b² + 4γ²δ²σ²)) / 2 with b = δ² + σ²(1 − γ²): the fixed point of the recursion below.
    private double FutureNoiseForever()
    {
        var b = StepVariance + (Noise * Noise * (1 - Gamma) * (1 + Gamma));
        return (b + double.Hypot(b, 2 * Gamma * StepSd * Noise)) / 2;
    }

    // x₀ = ∞ and xₙ₊₁ = δ² + σ²xₙ / (xₙ + γ²σ²). That is a Möbius map, so n steps are a power of a 2×2 matrix.
    private double FutureNoiseOver(int steps)
    {
        var unit = StepVariance + (Noise * Noise);
        if (steps == 0 || unit == 0)
            return double.PositiveInfinity;

        var kept = GammaSquared * Noise * Noise / unit;

        // The matrix is [a b; c d], and x = top / bottom in units of δ² + σ².
        var a = 1.0;
        var b = StepVariance / unit * kept;
        var c = 1.0;
        var d = kept;
        var top = 1.0;
        var bottom = 0.0;
        for (; steps > 0; steps >>= 1)
        {
            if ((steps & 1) == 1)
            {
                top = ((a * top) + (b * bottom)) / ((c * top) + (d * bottom));
                bottom = 1;
            }

            // Squares the matrix, and divides it by its squared trace so that it cannot overflow.
            var trace = a + d;
            var offDiagonal = b * c;
            a = ((a * a) + offDiagonal) / (trace * trace);
            d = ((d * d) + offDiagonal) / (trace * trace);
            b /= trace;
            c /= trace;
        }

        return unit * top;
    }
}
