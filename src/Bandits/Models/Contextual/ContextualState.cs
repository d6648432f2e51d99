using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PsOrleans.Bandits;

/// <summary>
/// The small part of a <c>contextual</c> posterior: what is known of the rewards as a whole. Servers store it. A reward whose
/// mean lies a share p through the <see cref="Range"/> has the variance φp(1 − p), where φ is the <see cref="Dispersion"/>.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal struct ContextualState
{
    // The range and the dispersion remember about so many rewards, or as many more as it takes to see so many rare ones.
    private const double Memory = 500;

    // The dispersion starts as if from one reward with these sums. The floor bounds what rewards with no noise can teach.
    private const double PriorErrors = 0.05;
    private const double PriorVariances = 0.25;
    private const double MinDispersion = 1e-9;
    private const double MinRelativeDispersion = 1e-3;

    /// <summary>How many rewards it has learnt from.</summary>
    public double Plays;

    /// <summary>The part of the score that all arms share in all contexts.</summary>
    public double Level;

    public double LevelVariance;

    /// <summary>The sum of recent rewards' squared errors, less what uncertain weights explain.</summary>
    public double Errors;

    /// <summary>The sum of p(1 − p) over the same rewards.</summary>
    public double Variances;

    public RewardRange Range;

    public static int Size => Unsafe.SizeOf<ContextualState>() / sizeof(double);

    /// <summary>It is 1 for rewards with two values, such as clicks.</summary>
    public readonly double Dispersion => Range.HasTwoValuesAtMost
        ? 1
        : Math.Max(Errors / Variances, Math.Max(MinDispersion, MinRelativeDispersion * MeanVariance));

    /// <summary>The precision that an average reward gives of its score.</summary>
    public readonly double Information => MeanVariance / Dispersion;

    private readonly double MeanVariance => Variances / (Range.Count + 1);

    public static ContextualState Prior(ContextualConstants constants) => new()
    {
        LevelVariance = constants.LevelVariance,
        Errors = PriorErrors,
        Variances = PriorVariances,
        Range = RewardRange.Initial,
    };

    public static ref ContextualState Over(Span<double> state) => ref MemoryMarshal.Cast<double, ContextualState>(state)[0];

    /// <summary>Makes room in the range for some rewards, and keeps the mean reward that was expected.</summary>
    public void Cover(in RewardStatistics rewards)
    {
        var before = Range;
        var shift = Range.Cover(rewards);
        if (shift == 0)
            return;

        Level += shift;
        LevelVariance += (1 - before.Maturity) * shift * shift;
        if (before.Values >= 2)
        {
            var shrinkage = before.Width / Range.Width;
            Errors *= shrinkage * shrinkage;
            Variances *= Range.InnerMean * (1 - Range.InnerMean) / (before.InnerMean * (1 - before.InnerMean));
        }
    }

    /// <summary>Counts some rewards, given as shares of the range, whose score was believed to be as given.</summary>
    public void Add(in RewardStatistics shares, ScoreBelief score)
    {
        var expected = score.ExpectedShare;
        var variance = expected * (1 - expected);
        var error = shares.Mean - expected;
        var explained = shares.Count * variance * score.Variance / Dispersion;
        var kept = 1 / (1 + (Math.Min(shares.Count, Memory) * Math.Min(1, 4 * Information) / Memory));

        Errors = (kept * Errors) + shares.Spread + (Math.Min(1, shares.Count) * error * error / (1 + explained));
        Variances = (kept * Variances) + (shares.Count * variance);
        Range.Add(shares.Count, shares.Mean, shares.Spread, kept);
        Plays += shares.Count;
    }

    /// <summary>Replaces a reward that was counted. The errors never fall, since that one may have been forgotten.</summary>
    public void Revise(double earlierShare, in RewardStatistics shares, ScoreBelief score)
    {
        var expected = score.ExpectedShare;
        var change = shares.Count * (shares.Mean - earlierShare);
        var explained = expected * (1 - expected) * score.Variance / Dispersion;
        Errors += Math.Max(0, change * (shares.Mean + earlierShare - (2 * expected))) / (1 + explained);
        Range.Revise(change);
    }
}
