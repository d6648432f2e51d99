using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>
/// E clip(X, low, high) for a normal X, to 2e-8 of its standard deviation σ. That is clip(EX) + σL(a) − σL(b), where a and b are
/// the distances from EX to the two bounds in units of σ, and L(z) = E max(Z − z, 0).
/// </summary>
internal static unsafe class ClippedNormal
{
    // L is 6e-12 here, and is taken to stay so.
    private const double MaxDistance = 6.5;

    // Lets a standard deviation of 0 through without a branch.
    private const double Tiny = 1e-200;

    public static double Mean(double mean, double sd, double low, double high)
    {
        var lanes = NativeLanes.Of(mean);
        Means(&lanes, count: 1, sd, low, high, &lanes);
        return *(double*)&lanes;
    }

    /// <summary>Writes the clipped mean for each of a given number of registers of means.</summary>
    [MethodImpl(Lanes.Loop)]
    public static void Means<T>(T* means, int count, double sd, double low, double high, T* clipped)
        where T : unmanaged, ILanes<T>
    {
        var perSd = T.Of(1 / (sd + Tiny));
        var lows = T.Of(low);
        var highs = T.Of(high);
        for (nint i = 0; i < count; i++)
        {
            var mean = means[i];
            var raised = Loss(Lanes.Abs(mean - lows) * perSd);
            var lowered = Loss(Lanes.Abs(mean - highs) * perSd);
            clipped[i] = T.Fma(T.Of(sd), raised - lowered, T.Min(T.Max(mean, lows), highs));
        }
    }

    // The 16th power of a polynomial, whose coefficients minimise the largest error in L: 6e-9.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Loss<T>(T z)
        where T : unmanaged, ILanes<T>
    {
        z = T.Min(z, T.Of(MaxDistance));
        var root = T.Fma(T.Of(7.049673432372545e-07), z, T.Of(-1.024684192927304e-05));
        root = T.Fma(root, z, T.Of(2.4078246347297456e-05));
        root = T.Fma(root, z, T.Of(0.00035008695353958745));
        root = T.Fma(root, z, T.Of(-0.0005034532045887903));
        root = T.Fma(root, z, T.Of(-0.013944537177574509));
        root = T.Fma(root, z, T.Of(-0.07396004417936702));
        root = T.Fma(root, z, T.Of(0.9441845279871139));
        var square = root * root;
        var fourth = square * square;
        var eighth = fourth * fourth;
        return eighth * eighth;
    }
}
