using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>
/// Notices a log whose rows were sorted by their rewards, or by their arms, wherever their times do not order them. Such an order
/// looks like drift, and misleads a policy that learns from the rows in turn, so it is replaced by a random one.
/// </summary>
internal static class OutcomeOrder
{
    // An order counts as sorted only if fewer than one in this many random orders would be.
    private const double OddsAgainstChance = 1e5;

    private const long Seed = 1;

    /// <summary>Whether, at each time, every arm's rewards only rise, or at each time they only fall.</summary>
    /// <param name="log">The log, in order of time.</param>
    /// <param name="startsTime">Whether a row has another time than the one before it.</param>
    public static bool IsSortedByReward(PlayLog log, Func<int, bool> startsTime)
    {
        var runs = new Run[log.Arms.Count];
        var time = 0;
        var direction = 0;
        var logOrders = 0.0;
        for (var row = 0; row < log.Rows; row++)
        {
            time += row == 0 || startsTime(row) ? 1 : 0;
            var reward = log.Rewards.Span[row];
            if (double.IsNaN(reward))
                continue;

            ref var run = ref runs[log.Played.Span[row]];
            if (run.Time != time)
                run = new Run(time, reward, Rows: 0, EqualRows: 0);
            var step = Math.Sign(reward - run.Reward);
            if (step * direction < 0)
                return false;
            direction = step == 0 ? direction : step;
            run = new Run(time, reward, run.Rows + 1, step == 0 ? run.EqualRows + 1 : 1);

            // The rewards of n rows, of which n₁, n₂, … are equal, can stand in n! / (n₁! n₂! …) orders.
            logOrders += Math.Log((double)run.Rows / run.EqualRows);
        }

        return logOrders > Math.Log(OddsAgainstChance);
    }

    /// <summary>Whether each arm's rows stand together.</summary>
    public static bool IsSortedByArm(PlayLog log)
    {
        var played = log.Played.Span;
        var plays = new int[log.Arms.Count];
        var logOrders = 0.0;
        for (var row = 0; row < played.Length; row++)
        {
            if (plays[played[row]] > 0 && played[row - 1] != played[row])
                return false;
            plays[played[row]]++;
            logOrders += Math.Log((row + 1.0) / plays[played[row]]);
        }

        return logOrders - MathNet.Numerics.SpecialFunctions.FactorialLn(plays.Length) > Math.Log(OddsAgainstChance);
    }

    /// <summary>The rows, in a random order within each time. It is the same at every reading.</summary>
    public static int[] Shuffle(int rows, Func<int, bool> startsTime)
    {
        var rng = new Rng(Seed);
        var order = new int[rows];
        var start = 0;
        for (var row = 1; row < rows; row++)
        {
            start = startsTime(row) ? row : start;
            var other = start + rng.Next(row - start + 1);
            order[row] = order[other];
            order[other] = row;
        }

        return order;
    }

    private readonly record struct Run(int Time, double Reward, int Rows, int EqualRows);
}
