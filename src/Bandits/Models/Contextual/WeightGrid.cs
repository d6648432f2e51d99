using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PsOrleans.Bandits;

/// <summary>
/// The 16 hypotheses about a group of weights, one in each lane. The first says that they are zero. In the others each weight is
/// an AR(1) process around zero, with a variance and a half-life.
/// </summary>
internal sealed class WeightGrid
{
    public const int ZeroLane = 0;

    private const double Minute = 60;
    private const double Hour = 60 * Minute;
    private const double Day = 24 * Hour;

    // Almost nothing is left after this, and smaller shares would lead to denormal numbers, which are slow.
    private const float MaxDecay = 64;

    private static readonly double[] HalfLivesInSteps = [double.PositiveInfinity, 100_000, 4_000, 200, 10];
    private static readonly double[] HalfLivesInSeconds = [double.PositiveInfinity, 30 * Day, 2 * Day, 3 * Hour, 5 * Minute];

    // Each lane's half-life, as an index, and how many variances of that half-life are larger than its own.
    private static readonly (int Speed, int Rank)[] Lanes =
    [
        (0, 0),
        (0, 0), (0, 1), (0, 2), (0, 3),
        (1, 0), (1, 1), (1, 2),
        (2, 0), (2, 1), (2, 2),
        (3, 0), (3, 1), (3, 2),
        (4, 0), (4, 1),
    ];

    private readonly double[] _halfLives;
    private readonly Vector256<float> _decayRates;
    private readonly Single16 _variance;
    private readonly Single16 _prior;
    private readonly Single16 _armPrior;

    public WeightGrid(ContextualConstants constants, bool isWallClock)
    {
        Constants = constants;
        _halfLives = isWallClock ? HalfLivesInSeconds : HalfLivesInSteps;
        _decayRates = Vector256.Create([.. _halfLives.Select(halfLife => (float)(VectorMath.Ln2 / halfLife)), 0, 0, 0]);
        _variance = IsNotZero
            * Single16.Of(lane => constants.LargestVariance / VectorMath.Power(constants.VarianceRatio, Lanes[lane].Rank));

        var odds = IsNotZero * Single16.Of(lane =>
            (Lanes[lane].Speed == 0 ? 1 : constants.DriftOdds) / VectorMath.Power(constants.LargerOdds, Lanes[lane].Rank));
        Single16 PriorWith(double zeroOdds) =>
            Single16.Of(lane => (lane == ZeroLane ? zeroOdds : odds[lane] / odds.Sum()) / (1 + zeroOdds));
        _prior = PriorWith(constants.ZeroOdds);
        _armPrior = PriorWith(constants.ArmZeroOdds);
    }

    /// <summary>0 in the <see cref="ZeroLane"/>, and 1 in the others.</summary>
    public static Single16 IsNotZero => new(Vector256.Create(0f, 1, 1, 1, 1, 1, 1, 1), Vector256<float>.One);

    public ContextualConstants Constants { get; }

    /// <summary>The probability of each hypothesis before any reward.</summary>
    public ref readonly Single16 Prior(bool isOfArmAlone) => ref isOfArmAlone ? ref _armPrior : ref _prior;

    /// <summary>A weight of which nothing is known.</summary>
    public PairWeight PriorWeight(double at) => new() { Variance = _variance, Time = at };

    /// <summary>In the unit of the clock. It is infinite where there is no drift.</summary>
    public double HalfLife(int lane) => _halfLives[Lanes[lane].Speed];

    /// <summary>How a weight at one time depends on the same weight at another, which may be earlier or later.</summary>
    /// <param name="elapsed">The time between them, of either sign.</param>
    /// <param name="kept">The share of the weight that is kept.</param>
    /// <param name="added">The variance that is added.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Drift(double elapsed, out Single16 kept, out Single16 added)
    {
        // With g = 1/kept − 1, 1 − kept² is g × kept × (1 + kept), which stays accurate when little time has passed.
        var decay = _decayRates * (float)double.MinNative(Math.Abs(elapsed), float.MaxValue);
        var growth = Growth(Vector256.MinNative(decay, Vector256.Create(MaxDecay)));
        var share = Vector256<float>.One / (growth + Vector256<float>.One);
        kept = ByLane(share);
        added = _variance * ByLane(growth * Vector256.FusedMultiplyAdd(share, share, share));
    }

    /// <summary>eˣ − 1 by six terms of its series, in few dependent steps. That gives e⁻ˣ within 0.003 for any x ≥ 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Growth(Vector256<float> x)
    {
        var square = x * x;
        var low = Vector256.FusedMultiplyAdd(square, Vector256.Create(1f / 2), x);
        var middle = Vector256.FusedMultiplyAdd(x, Vector256.Create(1f / 24), Vector256.Create(1f / 6));
        var high = Vector256.FusedMultiplyAdd(x, Vector256.Create(1f / 720), Vector256.Create(1f / 120));
        return Vector256.FusedMultiplyAdd(Vector256.FusedMultiplyAdd(high, square, middle), square * x, low);
    }

    /// <summary>Gives each lane the value of its half-life. The indexes repeat the speeds of <see cref="Lanes"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Single16 ByLane(Vector256<float> bySpeed) => new(
        Vector256.Shuffle(bySpeed, Vector256.Create(0, 0, 0, 0, 0, 1, 1, 1)),
        Vector256.Shuffle(bySpeed, Vector256.Create(2, 2, 2, 3, 3, 3, 4, 4)));
}
