using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PsOrleans.Bandits;

/// <summary>
/// What <c>auto</c> knows of all arms together. It is laid over an array of numbers, all zero before the first reward. Servers
/// store that array, so the fields and their order are fixed.
/// </summary>
internal struct AutoShared
{
    public RewardSummary Rewards;
    public RewardClock Clock;

    /// <summary>The sum of the arms' <see cref="AutoArm.Degrees"/>.</summary>
    public double Degrees;

    /// <summary>The sum of the rewards' squared deviations from their own arms' averages.</summary>
    public double WithinArms;

    /// <summary>The part of that which the filters did not predict.</summary>
    public double Unpredicted;

    public Groups<SharedFilters> Filters;

    public static int Size => Unsafe.SizeOf<AutoShared>() / sizeof(double);

    /// <summary>The share of an arm's variance that is drift which can be followed.</summary>
    public readonly double DriftShare => WithinArms > 0 ? Math.Max(0, 1 - (Unpredicted / WithinArms)) : 0;

    public static ref AutoShared Over(Span<double> numbers) => ref MemoryMarshal.Cast<double, AutoShared>(numbers)[0];
}

/// <summary>Four Kalman filters of the shared level. Its errors are taken to be independent of the arms'.</summary>
[StructLayout(LayoutKind.Sequential, Pack = sizeof(double))]
internal struct SharedFilters
{
    public Double4 Level;
    public Double4 LevelVariance;

    /// <summary>The sum of the arms' <see cref="ArmFilters.Squares"/>.</summary>
    public Double4 Squares;

    /// <summary>Each hypothesis's probability.</summary>
    public Double4 Weight;
}
