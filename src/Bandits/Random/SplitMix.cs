using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>The parts of SplitMix64 (Steele, Lea and Flood). Random streams and stored keys depend on their exact bits.</summary>
internal static class SplitMix
{
    /// <summary>2⁶⁴ over the golden ratio.</summary>
    public const ulong Increment = 0x9e3779b97f4a7c15;

    /// <summary>The finaliser: a bijection in which every bit of the input affects every bit of the output.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong x)
    {
        x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
        x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
        return x ^ (x >> 31);
    }
}
