using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>A policy's score for one arm, from its Kalman filter and a standard normal. The largest score is played.</summary>
internal interface ILaneRule
{
    /// <summary>Whether the score uses its normal.</summary>
    static abstract bool Draws { get; }

    static abstract T Score<T>(in Ar1Parameters parameters, T mean, T variance, T normal, in UcbParameters ucb)
        where T : unmanaged, ILanes<T>;
}

internal readonly struct PredictiveRule : ILaneRule
{
    public static bool Draws => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Score<T>(in Ar1Parameters parameters, T mean, T variance, T normal, in UcbParameters ucb)
        where T : unmanaged, ILanes<T> => T.Fma(parameters.DurableSd(variance), normal, mean);
}

internal readonly struct ThompsonRule : ILaneRule
{
    public static bool Draws => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Score<T>(in Ar1Parameters parameters, T mean, T variance, T normal, in UcbParameters ucb)
        where T : unmanaged, ILanes<T> => T.Fma(T.Sqrt<double>(variance), normal, mean);
}

internal readonly struct GreedyRule : ILaneRule
{
    public static bool Draws => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Score<T>(in Ar1Parameters parameters, T mean, T variance, T normal, in UcbParameters ucb)
        where T : unmanaged, ILanes<T> => mean;
}

/// <summary>The bonus c of <c>pucb</c>, and the cap that the steps so far put on its width √ln L.</summary>
internal readonly record struct UcbParameters(double Bonus, double MaxWidth);

internal readonly struct UcbRule : ILaneRule
{
    public static bool Draws => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Score<T>(in Ar1Parameters parameters, T mean, T variance, T normal, in UcbParameters ucb)
        where T : unmanaged, ILanes<T> =>
        T.Fma(T.Of(ucb.Bonus * double.MinNative(parameters.UcbWidth, ucb.MaxWidth)), parameters.DurableSd(variance), mean);
}

/// <summary>Ties every arm, so that the choice is random.</summary>
internal readonly struct RandomRule : ILaneRule
{
    public static bool Draws => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Score<T>(in Ar1Parameters parameters, T mean, T variance, T normal, in UcbParameters ucb)
        where T : unmanaged, ILanes<T> => default;
}
