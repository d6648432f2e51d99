using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>
/// Turns each 64-bit word into two standard normals, √(−2 ln u)·(cos φ, sin φ). It works in single precision, which
/// doubles the lanes: a draw is within about 1e-6 of its exact value, and the tails end at 6.66 (a probability of 3e-11).
/// </summary>
internal static unsafe class BoxMuller
{
    private const int RootHalf = 0x3f3504f3; // The bits of √½.

    /// <summary>Makes two rows of normals, cosines then sines, from each row of words, which it overwrites.</summary>
    /// <remarks>
    /// Short passes let the processor overlap many iterations, where one long pass would wait on its own chain.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Transform<T>(T* words, T* normals, int rows)
        where T : unmanaged, ILanes<T>
    {
        var width = Lanes<T>.Row;
        var end = words + (rows * width);
        for (var pair = words; pair < end; pair += 2)
        {
            var low = T.LowHalves(pair[0], pair[1]);
            pair[1] = T.HighHalves(pair[0], pair[1]);
            pair[0] = low;
        }

        for (var pair = words; pair < end; pair += 2)
            *pair = Radius(*pair);

        for (; words < end; normals += width)
        {
            for (var rowEnd = words + width; words < rowEnd; words += 2, normals += 2)
            {
                // The angle covers half a turn, and the radius's sign gives the other half.
                var angle = T.Multiply<float>(T.Int32ToSingle(words[1]), T.Of(float.Pi / 4294967296f));
                var square = T.Multiply<float>(angle, angle);
                var cosine = T.Multiply<float>(Cosine(square), words[0]);
                var sine = T.Multiply<float>(SineOverAngle(square), T.Multiply<float>(angle, words[0]));
                normals[0] = T.WidenLower(cosine);
                normals[1] = T.WidenUpper(cosine);
                normals[width] = T.WidenLower(sine);
                normals[width + 1] = T.WidenUpper(sine);
            }
        }
    }

    // 31 bits give u = (k + ½) / 2³¹, and the last the sign. With k + ½ = m·2ᵉ and m in [√½, √2),
    // ln m = 2 artanh((m − 1)/(m + 1)).
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Radius<T>(T bits)
        where T : unmanaged, ILanes<T>
    {
        var k = T.Add<float>(T.Int32ToSingle(T.ShiftRight<uint>(bits, 1)), T.Of(0.5f));
        var shifted = T.Add<int>(k, T.Of(0x3f800000 - RootHalf));
        var exponent = T.Int32ToSingle(T.Add<int>(T.ShiftRight<uint>(shifted, 23), T.Of(-127 - 31)));
        var m = T.Add<int>(shifted & T.Of(0x007fffff), T.Of(RootHalf));
        var s = T.Divide<float>(T.Add<float>(m, T.Of(-1f)), T.Add<float>(m, T.Of(1f)));
        var square = T.Multiply<float>(s, s);
        var series = T.FmaSingle(T.Of(-4f / 7), square, T.Of(-4f / 5));
        series = T.FmaSingle(series, square, T.Of(-4f / 3));
        series = T.FmaSingle(series, square, T.Of(-4f));
        var squared = T.FmaSingle(series, s, T.Multiply<float>(exponent, T.Of(-2 * 0.69314718f)));
        return T.Sqrt<float>(squared) ^ T.ShiftLeft<uint>(bits, 31);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T SineOverAngle<T>(T square)
        where T : unmanaged, ILanes<T>
    {
        var series = T.FmaSingle(T.Of(-1f / 39916800), square, T.Of(1f / 362880));
        series = T.FmaSingle(series, square, T.Of(-1f / 5040));
        series = T.FmaSingle(series, square, T.Of(1f / 120));
        series = T.FmaSingle(series, square, T.Of(-1f / 6));
        return T.FmaSingle(series, square, T.Of(1f));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Cosine<T>(T square)
        where T : unmanaged, ILanes<T>
    {
        var series = T.FmaSingle(T.Of(1f / 479001600), square, T.Of(-1f / 3628800));
        series = T.FmaSingle(series, square, T.Of(1f / 40320));
        series = T.FmaSingle(series, square, T.Of(-1f / 720));
        series = T.FmaSingle(series, square, T.Of(1f / 24));
        series = T.FmaSingle(series, square, T.Of(-1f / 2));
        return T.FmaSingle(series, square, T.Of(1f));
    }
}
