using System.Diagnostics.CodeAnalysis;

namespace PsOrleans.Bandits;

/// <summary>The sizes past which input is refused. docs/reference/experiments.md lists them.</summary>
internal static class Limits
{
    public const int Arms = 100_000;
    public const int Features = 256;
    public const int Window = 1_000_000;
    public const int Cells = 100_000;
    public const int Policies = 1_000;
    public const int ArmsOverAllCells = 10_000_000;
    public const int Points = 2_000;
    public const int Sweeps = 32;
    public const long Horizon = 1_000_000_000;
    public const long PlaysInPeriods = 1_000_000_000_000_000;
    public const long Trials = 1_000_000_000;
    public const long TotalCount = 1_000_000_000;
    public const int NameLength = 256;
    public const double Reward = 1e12;
    public const int TableValues = 100_000_000;
    public const int LineLength = 1 << 20;
    public const int DescriptionSize = 10 << 20;
    public const int Nesting = 32;

    public static void CheckObservation(int arm, int arms, double reward)
    {
        if ((uint)arm >= (uint)arms || !(Math.Abs(reward) <= Reward))
            Refuse(arm, arms, reward);
    }

    /// <summary>Returns the statistics of a total, if rewards of an arm can have it.</summary>
    public static RewardStatistics CheckTotal(int arm, int arms, long count, double sum, double? sumOfSquares)
    {
        CheckObservation(arm, arms, reward: 0);
        return RewardStatistics.ProblemWithTotal(count, sum, sumOfSquares) is { } problem
            ? throw new ArgumentException($"This total cannot be: {problem.Cause}")
            : RewardStatistics.OfTotal(count, sum, sumOfSquares);
    }

    public static void CheckUnitTotal(in RewardStatistics total)
    {
        if (!total.FitsUnitRange)
            throw new ArgumentException("This model's rewards lie from 0 to 1, and no such rewards have this total.");
    }

    public static void CheckUnitReward(double reward)
    {
        if (reward < 0 || reward > 1)
            Throw(reward);

        static void Throw(double reward) =>
            throw new ArgumentOutOfRangeException(nameof(reward), reward, "This model's rewards lie from 0 to 1.");
    }

    [DoesNotReturn]
    private static void Refuse(int arm, int arms, double reward) => throw ((uint)arm >= (uint)arms
        ? new ArgumentOutOfRangeException(nameof(arm), arm, $"The arms are 0 to {arms - 1}.")
        : new ArgumentOutOfRangeException(nameof(reward), reward, "A reward is finite and at most 1e12 in size."));
}
