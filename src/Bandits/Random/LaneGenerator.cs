using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>A <see cref="Xoshiro"/> for each trial of a block.</summary>
/// <param name="state">Four rows for it to keep.</param>
internal readonly unsafe struct LaneGenerator<T>(Rows<T> state)
    where T : unmanaged, ILanes<T>
{
    /// <summary>One trial's generator.</summary>
    public Xoshiro this[int lane]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var words = (ulong*)state.Start + lane;
            return new Xoshiro(words[0], words[T.Block], words[2 * T.Block], words[3 * T.Block]);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            var words = (ulong*)state.Start + lane;
            words[0] = value.A;
            words[T.Block] = value.B;
            words[2 * T.Block] = value.C;
            words[3 * T.Block] = value.D;
        }
    }

    /// <summary>A word's top 52 bits, as a fraction of 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Fraction(T words) => (T.ShiftRight<ulong>(words, 12) | T.Of(1.0)) - T.Of(1.0);

    /// <summary>One trial's <see cref="Rng.Next"/>. The other trials' generators stay where they are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Next(int lane, int count)
    {
        var generator = this[lane];
        var draw = generator.Next(count);
        this[lane] = generator;
        return draw;
    }

    /// <summary>Fills so many rows as <see cref="Rng.NextDouble"/> would.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void NextDoubles(T* uniforms, int rows)
    {
        // AVX2 cannot convert a word to a double. The 53rd bit is bit 11, which is worth 2⁻⁵³ in the significand of 2⁻¹².
        var carrier = T.Of(1.0 / (1 << 12));
        var lastBit = T.Of(1UL << 11);
        NextWords(uniforms, rows);
        for (var word = uniforms; word < uniforms + (rows * Lanes<T>.Row); word++)
            *word = Fraction(*word) + (((*word & lastBit) | carrier) - carrier);
    }

    /// <summary>Fills so many rows as <see cref="Xoshiro.Next()"/> would.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void NextWords(T* words, int rows)
    {
        var end = words + (rows * Lanes<T>.Row);
        for (nint i = 0; i < Lanes<T>.Row; i++)
        {
            var column = state.Start + i;
            T a = column[0];
            T b = column[Lanes<T>.Row];
            T c = column[2 * Lanes<T>.Row];
            T d = column[3 * Lanes<T>.Row];
            for (var word = words + i; word < end; word += Lanes<T>.Row)
            {
                *word = T.Add<ulong>(RotateLeft(T.Add<ulong>(a, d), 23), a);
                var carried = T.ShiftLeft<ulong>(b, 17);
                c ^= a;
                d ^= b;
                b ^= c;
                a ^= d;
                c ^= carried;
                d = RotateLeft(d, 45);
            }

            column[0] = a;
            column[Lanes<T>.Row] = b;
            column[2 * Lanes<T>.Row] = c;
            column[3 * Lanes<T>.Row] = d;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T RotateLeft(T words, int bits) => T.ShiftLeft<ulong>(words, bits) | T.ShiftRight<ulong>(words, 64 - bits);
}
