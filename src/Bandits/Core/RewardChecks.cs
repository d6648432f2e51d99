using System.Diagnostics.CodeAnalysis;

namespace PsOrleans.Bandits;

/// <summary>Checks the arguments of the methods that take rewards.</summary>
internal static class RewardChecks
{
    public static void CheckObservation(int arm, int arms, double reward)
    {
        if ((uint)arm >= (uint)arms || !(Math.Abs(reward) <= Limits.Reward))
            Refuse(arm, arms, reward);
    }

    /// <summary>Returns the statistics of a total, if rewards of an arm can have it.</summary>
    public static RewardStatistics CheckTotal(int arm, int arms, long count, double sum, double? sumOfSquares)
    {
        CheckObservation(arm, arms, reward: 0);
        return RewardStatistics.ProblemWithTotal(count, sum, sumOfSquares) is { } problem
            ? throw new ArgumentException($"This total is impossible: {problem.Cause}")
            : RewardStatistics.OfTotal(count, sum, sumOfSquares);
    }

    public static void CheckUnitTotal(in RewardStatistics total)
    {
        if (!total.FitsUnitRange)
            throw new ArgumentException("This model takes only rewards from 0 to 1, and those cannot give this total.");
    }

    public static void CheckUnitReward(double reward)
    {
        if (reward < 0 || reward > 1)
            Throw(reward);

        static void Throw(double reward) =>
            throw new ArgumentOutOfRangeException(nameof(reward), reward, "This model takes only rewards from 0 to 1.");
    }

    [DoesNotReturn]
    private static void Refuse(int arm, int arms, double reward) => throw ((uint)arm >= (uint)arms
        ? new ArgumentOutOfRangeException(nameof(arm), arm, $"The arm must be from 0 to {arms - 1}.")
        : new ArgumentOutOfRangeException(nameof(reward), reward, "A reward must be finite, from -1e12 to 1e12."));
}
