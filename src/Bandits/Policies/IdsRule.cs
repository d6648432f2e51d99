using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>One arm as information-directed sampling sees it, in each lane.</summary>
internal struct IdsArm<T>
{
    public T Mean;
    public T DurableVariance;
    public T Gain;
    public T Score;
}

/// <summary>The rule of <see cref="PredictiveIds"/>, for the kernel and the general path alike.</summary>
internal static class IdsRule
{
    // If no arm gives any information, this lets the smallest shortfall decide.
    private const double MinGain = 1e-14;
    private const double Tiny = 1e-300;

    // The least share of a reward's variance that is taken to be noise, which keeps the gain finite.
    private const double MinUnexplainedShare = 1e-12;

    // The ratio is convex, so a pair that no new partner improves is the best. Starting from the leader, a few rounds nearly
    // always reach it, at a cost linear in the arms.
    private const int PartnerRounds = 4;

    /// <summary>
    /// g = −½ ln(1 − w / (P + σ²)), as 8 atanh((1 − y) / (1 + y)) with y the eighth root of the logarithm's argument.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static IdsArm<T> Arm<T>(T mean, T durableVariance, T rewardVariance)
        where T : unmanaged, ILanes<T>
    {
        var one = T.Of(1.0);
        var unexplained = T.Max(one - (durableVariance / (rewardVariance + T.Of(Tiny))), T.Of(MinUnexplainedShare));
        var root = T.Sqrt<double>(T.Sqrt<double>(T.Sqrt<double>(unexplained)));
        var x = (one - root) / (one + root);
        var series = T.Fma(T.Fma(T.Fma(x * x, T.Of(8.0 / 7), T.Of(8.0 / 5)), x * x, T.Of(8.0 / 3)), x * x, T.Of(8.0));
        return new IdsArm<T> { Mean = mean, DurableVariance = durableVariance, Gain = T.Fma(x, series, T.Of(MinGain)) };
    }

    /// <summary>
    /// How far the best of independent normal draws is expected to pass the best mean. It takes the arms in one by one, and
    /// treats the best so far as normal (Clark), which is exact for two.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T Excess<T>(ReadOnlySpan<IdsArm<T>> arms)
        where T : unmanaged, ILanes<T>
    {
        var top = BestMean(arms);
        T mean = arms[0].Mean - top;
        T variance = arms[0].DurableVariance;
        foreach (ref readonly var arm in arms[1..])
        {
            var other = arm.Mean - top;
            var sum = variance + arm.DurableVariance;
            var sd = T.Sqrt<double>(sum + T.Of(Tiny));
            var z = T.Max(mean - other, other - mean) / sd;
            z = T.Select(T.Less(z, T.Of(Gaussian.MaxTailArgument)), z, T.Of(Gaussian.MaxTailArgument));
            var tail = Gaussian.Tail(z, out var density);
            var improvement = T.Max(density - (z * tail), default);

            var isAhead = T.Less(mean, other);
            var leaderVariance = T.Select(isAhead, arm.DurableVariance, variance);
            var blended = leaderVariance + (tail * (sum - leaderVariance - leaderVariance));
            variance = T.Max(blended - (sum * improvement * (improvement + z)), default);
            mean = T.Fma(sd, improvement, T.Max(mean, other));
        }

        return mean;
    }

    /// <summary>Gives the chosen arm, and any that are just like it, the best score. Returns the partner's probability.</summary>
    /// <param name="arms">The arms on offer.</param>
    /// <param name="excess">The shortfall of the arm with the best mean.</param>
    /// <param name="normal">A standard normal, which picks the partner if it is low enough.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T Score<T>(Span<IdsArm<T>> arms, T excess, T normal)
        where T : unmanaged, ILanes<T>
    {
        T top = BestMean<T>(arms);
        T zero = default;
        T one = T.Of(1.0);
        T shortfall = excess;
        T gain = zero;
        foreach (ref var arm in arms)
        {
            gain = T.Max(gain, T.Equal(arm.Mean, top) & arm.Gain);
            arm.Score = top - arm.Mean + excess;
        }

        // Each round finds the best arm to mix with the last round's partner.
        T partnerShortfall = shortfall;
        T partnerGain = gain;
        T probability = zero;
        for (var round = arms.Length > 2 ? PartnerRounds : 1; round > 0; round--)
        {
            shortfall = partnerShortfall;
            gain = partnerGain;
            var least = T.Of(double.PositiveInfinity);
            foreach (ref readonly var arm in arms)
            {
                T extraShortfall = arm.Score - shortfall;
                T extraGain = arm.Gain - gain;
                var interior = (shortfall / extraShortfall) - ((gain + gain) / extraGain);
                interior = T.Select(T.Less(interior, one), T.Less(zero, interior) & interior, one);
                var endpoint = T.Less(arm.Score * arm.Score * gain, shortfall * shortfall * arm.Gain) & one;
                var share = T.Select(T.Less(zero, extraShortfall * extraGain), interior, endpoint);
                var mixed = T.Fma(share, extraShortfall, shortfall);
                var ratio = mixed * mixed / T.Fma(share, extraGain, gain);

                var isBetter = T.Less(ratio, least);
                least = T.Select(isBetter, ratio, least);
                probability = T.Select(isBetter, share, probability);
                var isMixed = T.Less(zero, share);
                partnerShortfall = T.Select(isBetter, T.Select(isMixed, arm.Score, shortfall), partnerShortfall);
                partnerGain = T.Select(isBetter, T.Select(isMixed, arm.Gain, gain), partnerGain);
            }
        }

        var tail = Gaussian.Tail(T.Max(normal, zero - normal), out _);
        var switches = T.Less(T.Select(T.Less(normal, zero), tail, one - tail), probability);
        shortfall = T.Select(switches, partnerShortfall, shortfall);
        gain = T.Select(switches, partnerGain, gain);
        foreach (ref var arm in arms)
            arm.Score = T.Equal(arm.Score, shortfall) & T.Equal(arm.Gain, gain) & one;
        return probability;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T BestMean<T>(ReadOnlySpan<IdsArm<T>> arms)
        where T : unmanaged, ILanes<T>
    {
        var top = arms[0].Mean;
        foreach (ref readonly var arm in arms)
            top = T.Max(top, arm.Mean);
        return top;
    }
}
