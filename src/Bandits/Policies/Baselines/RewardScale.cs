using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>Maps rewards to [0, 1], with 1 the best.</summary>
internal readonly struct RewardScale(double low, double high, Goal goal, bool clips)
{
    private readonly double _worst = goal == Goal.Minimize ? high : low;
    private readonly double _perUnit = goal.Sign() / (high - low);

    public double Of(double reward) =>
        clips ? double.ClampNative((reward - _worst) * _perUnit, 0, 1) : (reward - _worst) * _perUnit;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Of<T>(T reward)
        where T : unmanaged, ILanes<T>
    {
        var scaled = (reward - T.Of(_worst)) * T.Of(_perUnit);
        return clips ? T.Min(T.Max(scaled, default), T.Of(1.0)) : scaled;
    }
}
