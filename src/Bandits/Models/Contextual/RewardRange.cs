using System.Runtime.InteropServices;

namespace PsOrleans.Bandits;

/// <summary>
/// The range in which mean rewards lie. A score s stands for the mean that lies a share σ(s) of the way through it, so no score
/// depends on the rewards' unit or offset. For clicks that is logistic regression. For revenue or latency, whose means lie near
/// one end, effects multiply. For rewards in the middle of their range, effects add. Servers store it.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal struct RewardRange
{
    // An end moves towards a reward beyond it, by this many times the reward's share of all recent deviations. So the first
    // rewards set the range, and a later outlier hardly moves it.
    private const double WideningRate = 3;

    // The sum of deviations at which the weights count as half learned.
    private const double SettledDeviations = 5;

    // From then on, a reward is clipped to this many times the range beyond it.
    private const double MaxOutlier = 30;
    private const double MaxEarlyOutlier = 1e30;

    // A total that is not of clicks is taken to extend this many standard deviations from its mean.
    private const double TotalHalfWidthSds = 2;

    private const double MinWeightScale = 0.05;

    // However many rewards there are, a mean is kept this far from the ends.
    private const double MinMargin = 1e-12;
    private const double ManyValues = 3;

    /// <summary>The end at which the first reward lay. It may be the higher one.</summary>
    public double From;

    /// <summary>The other end. While all rewards are the same, it is a guess.</summary>
    public double To;

    /// <summary>How many different rewards there were: 0, 1, 2, or <see cref="ManyValues"/> for more.</summary>
    public double DistinctValues;

    /// <summary>What multiplies all weights, so that their effects stay the same when the range widens.</summary>
    public double WeightScale;

    /// <summary>The recent rewards' count.</summary>
    public double Count;

    /// <summary>Their mean, as a share of the range.</summary>
    public double Mean;

    /// <summary>The sum of their absolute deviations, as shares of the range.</summary>
    public double Deviations;

    public static RewardRange Initial => new() { To = 1, WeightScale = 1 };

    /// <summary>It is negative where a higher score stands for a lower reward.</summary>
    public readonly double Width => To - From;

    public readonly bool HasTwoValuesAtMost => DistinctValues <= 2;

    /// <summary>How far the weights are learned, from 0 to 1.</summary>
    public readonly double LearnedShare => Deviations / (Deviations + SettledDeviations);

    public readonly double ClampedMean => AwayFromEnds(Mean);

    /// <summary>A mean, kept away from the ends by as much as the count leaves uncertain.</summary>
    public readonly double AwayFromEnds(double share)
    {
        var margin = Math.Max(MinMargin, 0.5 / (Count + 1));
        return Math.Clamp(share, margin, 1 - margin);
    }

    public readonly double RewardAt(double share) => From + (share * Width);

    /// <summary>Where a reward lies, from 0 at one end to 1 at the other.</summary>
    public readonly double ShareOf(double reward, double count)
    {
        var margin = Deviations < SettledDeviations ? MaxEarlyOutlier : MaxOutlier * Math.Max(1, count);
        return Math.Clamp((reward - From) / Width, -margin, 1 + margin);
    }

    /// <summary>Widens the range to include some rewards. Returns how far that moves the score of the mean reward.</summary>
    public double Include(in RewardStatistics rewards)
    {
        if (rewards.Spread == 0)
            return Include(rewards.Mean, rewards.Count);
        if (rewards.IsBinary)
            return Include(0, rewards.Count * (1 - rewards.Mean)) + Include(1, rewards.Count * rewards.Mean);

        var variance = rewards.Spread / rewards.Count;
        var fits = DistinctValues >= 2 && variance <= (rewards.Mean - From) * (To - rewards.Mean);
        var margin = TotalHalfWidthSds * Math.Sqrt(variance);
        var half = rewards.Count / 2;
        var shift = fits ? 0 : Include(rewards.Mean - margin, half) + Include(rewards.Mean + margin, half);
        if (DistinctValues >= 2)
            DistinctValues = ManyValues;
        return shift;
    }

    /// <summary>Keeps a share of earlier rewards, and counts more, whose mean and spread are shares of the range.</summary>
    public void Add(double count, double mean, double spread, double kept)
    {
        Count = (kept * Count) + count;
        Mean += (mean - Mean) * (count / Count);
        Deviations = (kept * Deviations) + (count * Math.Abs(mean - Mean)) + spread;
    }

    /// <summary>Changes rewards that were counted, by this much in all.</summary>
    public void Revise(double change)
    {
        Mean += change / Math.Max(1, Count);
        Deviations += Math.Abs(change);
    }

    private static double Logit(double share) => VectorMath.Log(share / (1 - share));

    private double Include(double reward, double count)
    {
        if (DistinctValues == 0)
        {
            From = reward;
            To = reward == 1 ? 0 : reward + 1;
            DistinctValues = 1;
        }

        if (reward == From || (reward == To && DistinctValues > 1))
            return 0;
        if (DistinctValues == 1)
        {
            To = reward;
            DistinctValues = 2;
            return 0;
        }

        DistinctValues = ManyValues;
        var share = ShareOf(reward, count);
        return share is < 0 or > 1 ? Widen(reward, share, count) : 0;
    }

    private double Widen(double reward, double share, double count)
    {
        var pull = WideningRate * count * Math.Abs(share - Mean);
        var step = Deviations < SettledDeviations || pull >= Deviations ? 1 : pull / Deviations;
        var below = step * Math.Max(0, -share);
        var above = step * Math.Max(0, share - 1);
        var growth = 1 + below + above;

        // An end that reaches the reward takes its exact value, so that a repeat of it lies in the range.
        var isReached = step == 1 && share == (reward - From) / Width;
        if (below > 0)
            From = isReached ? reward : From - (below * Width);
        else
            To = isReached ? reward : To + (above * Width);

        var before = ClampedMean;
        var after = AwayFromEnds((before + below) / growth);
        var slopeRatio = before * (1 - before) / (growth * after * (1 - after));
        WeightScale = Math.Clamp(WeightScale * (1 + (LearnedShare * (slopeRatio - 1))), MinWeightScale, 1);
        Mean = (Mean + below) / growth;
        Deviations /= growth;
        return Logit(after) - Logit(before);
    }
}
