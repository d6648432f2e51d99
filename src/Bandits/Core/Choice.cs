using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

internal static class Choice
{
    /// <summary>The offered arm with the largest score. Only a tie takes a random number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Largest(ReadOnlySpan<double> scores, ReadOnlySpan<int> offered, Rng rng) =>
        offered is [var first, var second] && Math.Abs(scores[second] - scores[first]) > 0
            ? offered[Unsafe.BitCast<bool, byte>(scores[second] > scores[first])]
            : LargestOfMany(scores, offered, rng);

    private static int LargestOfMany(ReadOnlySpan<double> scores, ReadOnlySpan<int> offered, Rng rng)
    {
        var best = double.NegativeInfinity;
        foreach (var arm in offered)
            best = double.MaxNative(best, scores[arm]);

        // Arithmetic in place of branches: which arm wins is close to a coin toss, which no branch predictor learns.
        int winners = 0;
        int winner = 0;
        foreach (var arm in offered)
        {
            int wins = Unsafe.BitCast<bool, byte>(scores[arm] >= best);
            winners += wins;
            winner += wins * arm;
        }

        return winners == 1 ? winner : BreakTie(scores, offered, best, winners, rng);
    }

    private static int BreakTie(ReadOnlySpan<double> scores, ReadOnlySpan<int> offered, double best, int winners, Rng rng)
    {
        var skip = winners > 0 ? rng.Next(winners) : 0;
        foreach (var arm in offered)
        {
            if (scores[arm] != best)
                continue;
            if (skip == 0)
                return arm;
            skip--;
        }

        throw new InvalidOperationException("A policy gave an arm a score that is not a number.");
    }
}
