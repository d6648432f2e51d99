using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>
/// The 16 hypotheses about a group of weights, one in each lane. The first says that they are zero. In the others each weight is
/// an AR(1) process around zero, with one of three variances and one of five half-lives.
/// </summary>
internal sealed class WeightGrid
{
    public const int ZeroLane = 0;

    private const int HalfLives = 5;
    private const double Minute = 60;
    private const double Hour = 60 * Minute;
    private const double Day = 24 * Hour;

    // As good as nothing is left after this, and smaller shares would lead to denormal numbers, which are slow.
    private const float MaxDecay = 16;

    private static readonly double[] HalfLivesInSteps = [double.PositiveInfinity, 100_000, 4_000, 200, 10];
    private static readonly double[] HalfLivesInSeconds = [double.PositiveInfinity, 30 * Day, 2 * Day, 3 * Hour, 5 * Minute];

    private readonly double[] _halfLives;
    private readonly Single16 _decayRate;
    private readonly Single16 _variance;

    public WeightGrid(ContextualConstants constants, bool isWallClock)
    {
        Constants = constants;
        _halfLives = isWallClock ? HalfLivesInSeconds : HalfLivesInSteps;
        double[] variances = [constants.SmallVariance, constants.MediumVariance, constants.LargeVariance];
        _variance = Single16.Of(lane => lane == ZeroLane ? 0 : variances[(lane - 1) / HalfLives]);
        _decayRate = Single16.Of(lane => VectorMath.Ln2 / HalfLife(lane));

        var odds = Single16.Of(lane => lane == ZeroLane ? 0 : Odds(size: (lane - 1) / HalfLives, speed: (lane - 1) % HalfLives));
        var total = odds.Sum();
        Prior = Single16.Of(lane => (lane == ZeroLane ? constants.ZeroOdds : odds[lane] / total) / (1 + constants.ZeroOdds));
    }

    public ContextualConstants Constants { get; }

    /// <summary>A weight's stationary variance.</summary>
    public Single16 Variance => _variance;

    /// <summary>The probability of each hypothesis before any reward.</summary>
    public Single16 Prior { get; }

    /// <summary>In the unit of the clock. It is infinite where there is no drift.</summary>
    public double HalfLife(int lane) => lane == ZeroLane ? double.PositiveInfinity : _halfLives[(lane - 1) % HalfLives];

    /// <summary>How a weight at one time depends on the same weight at another, which may be earlier or later.</summary>
    /// <param name="elapsed">The time between them, of either sign.</param>
    /// <param name="kept">The share of the weight that is kept.</param>
    /// <param name="added">The variance that is added.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Drift(double elapsed, out Single16 kept, out Single16 added)
    {
        // With g = 1/kept − 1, 1 − kept² is g × kept × (1 + kept), which stays accurate when little time has passed.
        var growth = Single16.ExpM1(Single16.Min(_decayRate * (float)Math.Min(Math.Abs(elapsed), float.MaxValue), MaxDecay));
        kept = 1 / (growth + 1);
        added = _variance * growth * Single16.Fma(kept, kept, kept);
    }

    private double Odds(int size, int speed) => VectorMath.Power(Constants.LargerOdds, size)
        * (speed == 0 ? 1 : Constants.DriftOdds * VectorMath.Power(Constants.FasterOdds, speed - 1));
}
