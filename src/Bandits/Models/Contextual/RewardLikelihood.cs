using System.Runtime.InteropServices;

namespace PsOrleans.Bandits;

/// <summary>
/// How rewards depend on their scores. One whose mean lies a share p through the <see cref="Range"/> has the variance φp(1 − p),
/// where φ is the <see cref="Dispersion"/>. That is a quasi-likelihood (Wedderburn, 1974). Servers store it.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal struct RewardLikelihood
{
    // The range and the dispersion remember about this many rewards. The rarer clicks are, the longer they remember.
    private const double Memory = 500;

    // The dispersion starts as if from one reward with these sums. The minimums limit the precision of noiseless rewards.
    private const double PriorErrors = 0.05;
    private const double PriorVariances = 0.25;
    private const double MinDispersion = 1e-9;
    private const double MinRelativeDispersion = 1e-3;

    // Uncertain weights explain an error up to this share of the noise. With no limit, fast drift would come to explain it all.
    private const double MaxExplained = 0.3;

    // A revision replaces a default reward that was already learned. Each new default offsets earlier revisions, by this many
    // times its distance from the mean reward.
    private const double Balancing = 2;

    // This many revisions count in full before any default has offset them. Chance alone seldom brings more.
    private const double FreeRevisions = 2;

    // Further revisions can take a play's odds only to this multiple of the mean reward's odds.
    private const double MaxOddsRatio = 1.5;

    // The information in a click at even odds.
    private const double EvenClickInformation = 0.25;

    public RewardRange Range;

    /// <summary>How many rewards there have been.</summary>
    public double Plays;

    // Their sum.
    private double _sum;

    // The sum of recent rewards' squared errors, less what uncertain weights explain, and of p(1 − p) over the same rewards.
    private double _errors;
    private double _variances;

    // The sum of revisions that later defaults have not balanced. It stays near zero while both keep coming.
    private double _unbalanced;

    public static RewardLikelihood Prior =>
        new() { Range = RewardRange.Initial, _errors = PriorErrors, _variances = PriorVariances };

    /// <summary>It is 1 for rewards with two values, such as clicks.</summary>
    public readonly double Dispersion => Range.HasTwoValuesAtMost
        ? 1
        : Math.Max(_errors / _variances, Math.Max(MinDispersion, MinRelativeDispersion * MeanVariance));

    /// <summary>The precision that an average reward gives of its score.</summary>
    public readonly double Information => MeanVariance / Dispersion;

    private readonly double MeanVariance => _variances / (Range.Count + 1);

    /// <summary>Widens the range to include some rewards. Returns how far that moves the score of the mean reward.</summary>
    public double Include(in RewardStatistics rewards)
    {
        var before = Range;
        var shift = Range.Include(rewards);
        if (before.DistinctValues >= 2 && before.Width != Range.Width)
        {
            var shrinkage = before.Width / Range.Width;
            _errors *= shrinkage * shrinkage;
            _unbalanced *= shrinkage;
            _variances *= Range.ClampedMean * (1 - Range.ClampedMean) / (before.ClampedMean * (1 - before.ClampedMean));
        }

        return shift;
    }

    /// <summary>
    /// Counts some rewards, given as shares of the range, with the belief about their score from before they came.
    /// </summary>
    public void Add(in RewardStatistics shares, ScoreBelief score)
    {
        var expected = score.ExpectedShare;
        var variance = expected * (1 - expected);
        var error = shares.Mean - expected;
        var explained = Math.Min(MaxExplained, variance * score.Variance / Dispersion);

        var kept = 1 / (1 + (Math.Min(shares.Count, Memory) * Math.Min(1, Information / EvenClickInformation) / Memory));
        _errors = (kept * _errors) + shares.Spread + (Math.Min(1, shares.Count) * error * error / (1 + explained));
        _variances = (kept * _variances) + (shares.Count * variance);
        Range.Add(shares.Count, shares.Mean, shares.Spread, kept);
        Plays += shares.Count;
        _sum += shares.Count * Range.RewardAt(shares.Mean);

        var balance = Balancing * shares.Count * (shares.Mean - Range.ClampedMean);
        _unbalanced = Math.Clamp(_unbalanced + balance, Math.Min(0, _unbalanced), Math.Max(0, _unbalanced));
    }

    /// <summary>Replaces a default that was counted, and returns the likelihood that corrects its score.</summary>
    /// <remarks>
    /// The weights soon forget old defaults, so a burst of revisions would push scores without limit. Revisions in a burst
    /// therefore count for less as the score passes that of the mean reward.
    /// </remarks>
    public ScoreLikelihood Revise(double earlier, in RewardStatistics reward, ScoreBelief score)
    {
        var earlierShare = Math.Clamp(Range.ShareOf(earlier, reward.Count), -1, 2);
        var share = Range.ShareOf(reward.Mean, reward.Count);
        var change = reward.Count * (share - earlierShare);
        var isBalanced = _unbalanced * Math.Sign(change) <= FreeRevisions * Math.Abs(change);

        // The errors never fall, since the default's may have been forgotten.
        _errors += Math.Max(0, change * (share + earlierShare - (2 * score.ExpectedShare)));
        _unbalanced += change;
        _sum += change * Range.Width;
        Range.Revise(change);

        var likelihood = score.Replace(earlierShare, share, reward.Count / Dispersion);
        if (isBalanced)
            return likelihood;

        var overallShare = Range.AwayFromEnds(Range.ShareOf(_sum / Math.Max(1, Plays), count: 1));
        var oddsRatio = Odds(score.ExpectedShare) / Odds(overallShare);
        var room = Math.Max(0, 1 - ((change > 0 ? oddsRatio : 1 / oddsRatio) / MaxOddsRatio));
        var precision = Math.Max(likelihood.Precision, Math.Abs(change) / Dispersion);
        return new ScoreLikelihood(room * likelihood.Gradient, room * precision);
    }

    private static double Odds(double share) => share / (1 - share);
}
