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
    [MethodImpl(Lanes.Loop)]
    public static void Transform<T>(T* words, T* normals, int rows)
        where T : unmanaged, ILanes<T>
    {
        for (var pair = words; pair < words + (rows * Lanes<T>.Row); pair += 2)
            Split(pair[0], pair[1], pair);
        TransformSplit(words, normals, rows);
    }

    /// <summary>Writes two registers of words as one of the bits for radii, and one of the bits for angles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Split<T>(T lower, T upper, T* pair)
        where T : unmanaged, ILanes<T>
    {
        pair[0] = T.LowHalves(lower, upper);
        pair[1] = T.HighHalves(lower, upper);
    }

    /// <summary><see cref="Transform"/> for words that are <see cref="Split"/> already.</summary>
    /// <remarks>
    /// Short passes let the processor overlap many iterations, where one long pass would wait on its own chain.
    /// </remarks>
    [MethodImpl(Lanes.Loop)]
    public static void TransformSplit<T>(T* words, T* normals, int rows)
        where T : unmanaged, ILanes<T>
    {
        var width = Lanes<T>.Row;
        var end = words + (rows * width);

        // The normals' memory holds what the first pass leaves for the second.
        for (T* pair = words, parts = normals; pair < end; pair += 2, parts += 2)
            StartLogarithm(*pair, parts);
        for (T* pair = words, parts = normals; pair < end; pair += 2, parts += 2)
            *pair = Radius(*pair, parts[0], parts[1]);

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
    private static void StartLogarithm<T>(T bits, T* parts)
        where T : unmanaged, ILanes<T>
    {
        var k = T.Add<float>(T.Int32ToSingle(T.ShiftRight<uint>(bits, 1)), T.Of(0.5f));
        var shifted = T.Add<int>(k, T.Of(0x3f800000 - RootHalf));
        var exponent = T.Int32ToSingle(T.Add<int>(T.ShiftRight<uint>(shifted, 23), T.Of(-127 - 31)));
        var m = T.Add<int>(shifted & T.Of(0x007fffff), T.Of(RootHalf));
        parts[0] = T.Divide<float>(T.Add<float>(m, T.Of(-1f)), T.Add<float>(m, T.Of(1f)));
        parts[1] = T.Multiply<float>(exponent, T.Of(-2 * 0.69314718f));
    }

    // √(−2 ln u), from s = (m − 1)/(m + 1) and the exponent's part of the square.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Radius<T>(T bits, T s, T fromExponent)
        where T : unmanaged, ILanes<T>
    {
        var square = T.Multiply<float>(s, s);
        var series = T.FmaSingle(T.Of(-4f / 7), square, T.Of(-4f / 5));
        series = T.FmaSingle(series, square, T.Of(-4f / 3));
        series = T.FmaSingle(series, square, T.Of(-4f));
        var squared = T.FmaSingle(series, s, fromExponent);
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
