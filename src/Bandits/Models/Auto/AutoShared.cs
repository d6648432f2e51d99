using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PsOrleans.Bandits;

/// <summary>
/// What <c>auto</c> knows of all arms together. It is a view of an array of numbers, all zero before the first reward. Servers
/// store that array, so the fields and their order are fixed.
/// </summary>
internal struct AutoShared
{
    public RewardSummary Rewards;
    public RewardClock Clock;

    /// <summary>The sum of the arms' <see cref="AutoArm.DegreesOfFreedom"/>.</summary>
    public double DegreesOfFreedom;

    /// <summary>The sum of the rewards' squared deviations from their own arms' averages.</summary>
    public double WithinArmSquares;

    /// <summary>The part of that which the filters did not predict.</summary>
    public double ResidualSquares;

    public Groups<SharedFilters> Filters;

    public static int Size => Unsafe.SizeOf<AutoShared>() / sizeof(double);

    /// <summary>The share of the variance within arms that the filters predict, and so is due to drift.</summary>
    public readonly double DriftShare => WithinArmSquares > 0 ? Math.Max(0, 1 - (ResidualSquares / WithinArmSquares)) : 0;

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
