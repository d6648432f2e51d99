using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>A policy's score for one arm, from its Kalman filter and a standard normal. The largest score is played.</summary>
internal interface ILaneRule
{
    /// <summary>Whether the score uses its normal.</summary>
    static abstract bool Draws { get; }

    static abstract T Score<T>(in Ar1Parameters law, T mean, T variance, T normal, in Boldness boldness)
        where T : unmanaged, ILanes<T>;
}

internal readonly struct PredictiveRule : ILaneRule
{
    public static bool Draws => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Score<T>(in Ar1Parameters law, T mean, T variance, T normal, in Boldness boldness)
        where T : unmanaged, ILanes<T> => T.Fma(law.DurableSd(variance), normal, mean);
}

internal readonly struct ThompsonRule : ILaneRule
{
    public static bool Draws => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Score<T>(in Ar1Parameters law, T mean, T variance, T normal, in Boldness boldness)
        where T : unmanaged, ILanes<T> => T.Fma(T.Sqrt<double>(variance), normal, mean);
}

internal readonly struct GreedyRule : ILaneRule
{
    public static bool Draws => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Score<T>(in Ar1Parameters law, T mean, T variance, T normal, in Boldness boldness)
        where T : unmanaged, ILanes<T> => mean;
}

/// <summary>What <c>pucb</c> needs beside an arm: its bonus, and the reach that the steps so far allow.</summary>
internal readonly record struct Boldness(double Bonus, double Reach);

internal readonly struct UcbRule : ILaneRule
{
    public static bool Draws => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Score<T>(in Ar1Parameters law, T mean, T variance, T normal, in Boldness boldness)
        where T : unmanaged, ILanes<T> =>
        T.Fma(T.Of(boldness.Bonus * double.MinNative(law.Reach, boldness.Reach)), law.DurableSd(variance), mean);
}

/// <summary>Ties every arm, which leaves the choice to chance.</summary>
internal readonly struct RandomRule : ILaneRule
{
    public static bool Draws => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Score<T>(in Ar1Parameters law, T mean, T variance, T normal, in Boldness boldness)
        where T : unmanaged, ILanes<T> => default;
}
