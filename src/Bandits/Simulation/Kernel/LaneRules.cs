using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>A policy's score for one arm, from its Kalman filter and a standard normal. The largest score is played.</summary>
internal interface ILaneRule
{
    /// <summary>Whether the score uses its normal.</summary>
    static abstract bool Draws { get; }

    static abstract T Score<T>(in Ar1Law law, T mean, T variance, T normal)
        where T : unmanaged, ILanes<T>;
}

internal readonly struct PredictiveRule : ILaneRule
{
    public static bool Draws => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Score<T>(in Ar1Law law, T mean, T variance, T normal)
        where T : unmanaged, ILanes<T> => T.Fma(law.DurableSd(variance), normal, mean);
}

internal readonly struct ThompsonRule : ILaneRule
{
    public static bool Draws => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Score<T>(in Ar1Law law, T mean, T variance, T normal)
        where T : unmanaged, ILanes<T> => T.Fma(T.Sqrt<double>(variance), normal, mean);
}

internal readonly struct GreedyRule : ILaneRule
{
    public static bool Draws => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Score<T>(in Ar1Law law, T mean, T variance, T normal)
        where T : unmanaged, ILanes<T> => mean;
}

/// <summary>Ties every arm, which leaves the choice to chance.</summary>
internal readonly struct RandomRule : ILaneRule
{
    public static bool Draws => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Score<T>(in Ar1Law law, T mean, T variance, T normal)
        where T : unmanaged, ILanes<T> => default;
}
