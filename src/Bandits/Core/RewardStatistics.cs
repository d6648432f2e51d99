namespace PsOrleans.Bandits;

/// <summary>Rewards of one arm in one context, which a posterior takes in as one update.</summary>
/// <param name="Count">How many.</param>
/// <param name="Mean">Their mean.</param>
/// <param name="Spread">The sum of their squared deviations from that mean.</param>
/// <param name="Span">The time over which they came.</param>
internal readonly record struct RewardStatistics(double Count, double Mean, double Spread = 0, double Span = 0)
{
    // The relative error that rounding to seven digits may leave in a sum of squares.
    private const double Rounding = 1e-6;

    public bool IsSingle => Count == 1;

    public RunningMoments Moments => new(Count, Mean, Spread);

    /// <summary>Whether the spread is that of rewards of 0 or 1 with this mean.</summary>
    public bool IsBinary => Math.Abs(Spread - (Count * Mean * (1 - Mean))) <= Rounding * Spread;

    /// <summary>Whether rewards from 0 to 1 can have this mean and spread.</summary>
    public bool FitsUnitRange => Spread <= Count * Mean * (1 - Mean) * (1 + Rounding) || IsBinary;

    public static RewardStatistics Of(double reward) => new(Count: 1, reward);

    /// <summary>The statistics of a total in which <see cref="ProblemWithTotal"/> found no problem.</summary>
    public static RewardStatistics OfTotal(double count, double sum, double? sumOfSquares)
    {
        var mean = sum / count;
        var spread = (sumOfSquares ?? sum) - (sum * mean);
        return new RewardStatistics(count, mean, count > 1 ? Math.Max(0, spread) : 0);
    }

    /// <summary>
    /// The key that is wrong with a total and why, or null if rewards can have it. With no sum of squares they were 0 or 1.
    /// </summary>
    public static (string Key, string Cause)? ProblemWithTotal(double count, double sum, double? sumOfSquares)
    {
        if (!(count >= 1 && count <= Limits.TotalCount && double.IsInteger(count)))
            return ("count", $"the count is {count}. It must be a whole number from 1 to 1e9.");
        if (!(Math.Abs(sum) <= count * Limits.Reward))
            return ("sum", $"the sum is {sum}. A reward must be finite, from -1e12 to 1e12.");
        if (sumOfSquares is not { } squares)
        {
            return sum >= 0 && sum <= count && double.IsInteger(sum)
                ? null
                : ("sum", $"{count} rewards of 0 or 1 cannot sum to {sum}. For other rewards, give sumOfSquares.");
        }

        var least = sum * sum / count;
        if (!(squares <= count * Limits.Reward * Limits.Reward))
            return ("sumOfSquares", $"sumOfSquares is {squares}. A reward must be finite, from -1e12 to 1e12.");
        if (squares < least * (1 - Rounding))
        {
            return (
                "sumOfSquares", $"sumOfSquares is {squares}, which makes the variance negative. It must be at least {least}.");
        }

        if (count == 1 && squares > least * (1 + Rounding))
            return ("sumOfSquares", $"sumOfSquares is {squares}, and the square of a single reward of {sum} is {least}.");
        return null;
    }

    /// <summary>
    /// Synthetic single rewards with this mean and spread, for a learner that cannot take totals. Clicks are spaced evenly. Other
    /// rewards alternate above and below the mean, and stay within [0, 1] if the real ones could have.
    /// </summary>
    public IEnumerable<double> AsSingleRewards()
    {
        var count = (long)Count;
        var successes = Math.Round(Count * Mean);
        if (IsBinary && Math.Abs(successes - (Count * Mean)) <= Rounding * successes)
        {
            for (var i = 0L; i < count; i++)
                yield return ((i + 1) * (long)successes / count) - (i * (long)successes / count);
            yield break;
        }

        if (count % 2 == 1)
            yield return Mean;
        var pairs = count / 2;
        var distance = Math.Sqrt(Spread / (2 * pairs));
        if (FitsUnitRange)
            distance = Math.Min(distance, Math.Min(Mean, 1 - Mean));
        for (var i = 0L; i < pairs; i++)
        {
            yield return Mean + distance;
            yield return Mean - distance;
        }
    }
}
