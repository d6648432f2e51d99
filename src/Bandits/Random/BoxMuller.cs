using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>
/// Turns each 64-bit word into two standard normals, √(−2 ln u)·(cos φ, sin φ). It works in single precision, which
/// doubles the lanes: a draw is within about 1e-6 of its exact value, and the tails end at 6.66 (a chance of 3e-11).
/// </summary>
internal static unsafe class BoxMuller
{
    private const int RootHalf = 0x3f3504f3; // The bits of √½.

    /// <summary>Makes two rows of normals, cosines then sines, from each row of <see cref="Lanes.Block"/> words.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Transform<T>(T* words, T* normals, int rows)
        where T : unmanaged, ILanes<T>
    {
        var width = Lanes<T>.Row;
        for (var row = 0; row < rows; row++, words += width, normals += 2 * width)
        {
            for (var i = 0; i < width; i += 2)
            {
                var low = T.Narrow(words[i], words[i + 1]);
                var high = T.Narrow(T.ShiftRight<ulong>(words[i], 32), T.ShiftRight<ulong>(words[i + 1], 32));

                // 31 bits give u = (k + ½) / 2³¹. With k + ½ = m·2ᵉ and m in [√½, √2), ln m = 2 artanh((m − 1)/(m + 1)).
                var k = T.Add<float>(T.Int32ToSingle(T.ShiftRight<uint>(low, 1)), T.Of(0.5f));
                var shifted = T.Add<int>(k, T.Of(0x3f800000 - RootHalf));
                var exponent = T.Int32ToSingle(T.Add<int>(T.ShiftRight<uint>(shifted, 23), T.Of(-127 - 31)));
                var m = T.Add<int>(shifted & T.Of(0x007fffff), T.Of(RootHalf));
                var s = T.Divide<float>(T.Add<float>(m, T.Of(-1f)), T.Add<float>(m, T.Of(1f)));
                var s2 = T.Multiply<float>(s, s);
                var series = T.FmaSingle(T.Of(-4f / 7), s2, T.Of(-4f / 5));
                series = T.FmaSingle(series, s2, T.Of(-4f / 3));
                series = T.FmaSingle(series, s2, T.Of(-4f));
                var squared = T.FmaSingle(series, s, T.Multiply<float>(exponent, T.Of(-2 * 0.69314718f)));

                // The angle covers half a turn, and the last bit, as the radius's sign, gives the other half.
                var radius = T.Sqrt<float>(squared) ^ T.ShiftLeft<uint>(low, 31);
                var angle = T.Multiply<float>(T.Int32ToSingle(high), T.Of(float.Pi / 4294967296f));
                var angle2 = T.Multiply<float>(angle, angle);

                var sine = T.FmaSingle(T.Of(-1f / 39916800), angle2, T.Of(1f / 362880));
                sine = T.FmaSingle(sine, angle2, T.Of(-1f / 5040));
                sine = T.FmaSingle(sine, angle2, T.Of(1f / 120));
                sine = T.FmaSingle(sine, angle2, T.Of(-1f / 6));
                sine = T.FmaSingle(sine, angle2, T.Of(1f));
                sine = T.Multiply<float>(sine, T.Multiply<float>(angle, radius));

                var cosine = T.FmaSingle(T.Of(1f / 479001600), angle2, T.Of(-1f / 3628800));
                cosine = T.FmaSingle(cosine, angle2, T.Of(1f / 40320));
                cosine = T.FmaSingle(cosine, angle2, T.Of(-1f / 720));
                cosine = T.FmaSingle(cosine, angle2, T.Of(1f / 24));
                cosine = T.FmaSingle(cosine, angle2, T.Of(-1f / 2));
                cosine = T.FmaSingle(cosine, angle2, T.Of(1f));
                cosine = T.Multiply<float>(cosine, radius);

                normals[i] = T.WidenLower(cosine);
                normals[i + 1] = T.WidenUpper(cosine);
                normals[width + i] = T.WidenLower(sine);
                normals[width + i + 1] = T.WidenUpper(sine);
            }
        }
    }
}
