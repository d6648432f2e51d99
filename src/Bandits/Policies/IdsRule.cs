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
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    // With no arm that teaches anything, this leaves the smallest shortfall to decide.
    private const double LeastGain = 1e-14;
    private const double Tiny = 1e-300;

    /// <summary>
    /// g = −½ ln(1 − w / (P + σ²)), as 8 atanh((1 − y) / (1 + y)) with y the eighth root of the logarithm's argument.
    /// </summary>
    [MethodImpl(Inline)]
    public static IdsArm<T> Arm<T>(T mean, T durableVariance, T rewardVariance)
        where T : unmanaged, ILanes<T>
    {
        var one = T.Of(1.0);
        var root = T.Sqrt<double>(
            T.Sqrt<double>(T.Sqrt<double>(T.Max(one - (durableVariance / (rewardVariance + T.Of(Tiny))), T.Of(1e-12)))));
        var x = (one - root) / (one + root);
        var series = T.Fma(T.Fma(T.Fma(x * x, T.Of(8.0 / 7), T.Of(8.0 / 5)), x * x, T.Of(8.0 / 3)), x * x, T.Of(8.0));
        return new IdsArm<T> { Mean = mean, DurableVariance = durableVariance, Gain = T.Fma(x, series, T.Of(LeastGain)) };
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
        T mean = arms[0].Mean - top, variance = arms[0].DurableVariance;
        foreach (ref readonly var arm in arms[1..])
        {
            var (other, sum) = (arm.Mean - top, variance + arm.DurableVariance);
            var sd = T.Sqrt<double>(sum + T.Of(Tiny));
            var z = T.Max(mean - other, other - mean) / sd;
            z = T.Select(T.Less(z, T.Of(30.0)), z, T.Of(30.0));
            var tail = Gaussian.Tail(z, out var density);
            var lift = T.Max(density - (z * tail), default);

            var overtakes = T.Less(mean, other);
            var leaders = T.Select(overtakes, arm.DurableVariance, variance);
            variance = T.Max(leaders + (tail * (sum - leaders - leaders)) - (sum * lift * (lift + z)), default);
            mean = T.Fma(sd, lift, T.Max(mean, other));
        }

        return mean;
    }

    /// <summary>Gives the chosen arm, and any that are just like it, the best score. Returns the partner's chance.</summary>
    /// <param name="arms">The arms on offer.</param>
    /// <param name="excess">The shortfall of the arm with the best mean.</param>
    /// <param name="normal">A standard normal, which picks the partner if it is low enough.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T Score<T>(Span<IdsArm<T>> arms, T excess, T normal)
        where T : unmanaged, ILanes<T>
    {
        T top = BestMean<T>(arms), zero = default, one = T.Of(1.0);
        T shortfall = excess, gain = zero;
        foreach (ref var arm in arms)
        {
            gain = T.Max(gain, T.Equal(arm.Mean, top) & arm.Gain);
            arm.Score = top - arm.Mean + excess;
        }

        // The ratio is convex, so a pair that no new partner improves is the best. Starting from the leader, a few rounds
        // nearly always reach it, at a cost linear in the arms.
        T partnerShortfall = shortfall, partnerGain = gain, chance = zero;
        for (var round = arms.Length > 2 ? 4 : 1; round > 0; round--)
        {
            (shortfall, gain) = (partnerShortfall, partnerGain);
            var least = T.Of(double.PositiveInfinity);
            foreach (ref readonly var arm in arms)
            {
                T costlier = arm.Score - shortfall, richer = arm.Gain - gain;
                var inner = (shortfall / costlier) - ((gain + gain) / richer);
                inner = T.Select(T.Less(inner, one), T.Less(zero, inner) & inner, one);
                var whole = T.Less(arm.Score * arm.Score * gain, shortfall * shortfall * arm.Gain) & one;
                var share = T.Select(T.Less(zero, costlier * richer), inner, whole);
                var mixed = T.Fma(share, costlier, shortfall);
                var ratio = mixed * mixed / T.Fma(share, richer, gain);

                var isBetter = T.Less(ratio, least);
                least = T.Select(isBetter, ratio, least);
                chance = T.Select(isBetter, share, chance);
                var partners = T.Less(zero, share);
                partnerShortfall = T.Select(isBetter, T.Select(partners, arm.Score, shortfall), partnerShortfall);
                partnerGain = T.Select(isBetter, T.Select(partners, arm.Gain, gain), partnerGain);
            }
        }

        var tail = Gaussian.Tail(T.Max(normal, zero - normal), out _);
        var switches = T.Less(T.Select(T.Less(normal, zero), tail, one - tail), chance);
        (shortfall, gain) = (T.Select(switches, partnerShortfall, shortfall), T.Select(switches, partnerGain, gain));
        foreach (ref var arm in arms)
            arm.Score = T.Equal(arm.Score, shortfall) & T.Equal(arm.Gain, gain) & one;
        return chance;
    }

    [MethodImpl(Inline)]
    private static T BestMean<T>(ReadOnlySpan<IdsArm<T>> arms)
        where T : unmanaged, ILanes<T>
    {
        var top = arms[0].Mean;
        foreach (ref readonly var arm in arms)
            top = T.Max(top, arm.Mean);
        return top;
    }
}
