using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>A <see cref="Xoshiro"/> for each trial of a block.</summary>
/// <param name="state"><see cref="StateRows"/> rows for it to keep.</param>
internal readonly unsafe struct LaneGenerator<T>(Rows<T> state)
    where T : unmanaged, ILanes<T>
{
    public const int StateRows = 4;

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

    /// <summary>Fills rows as <see cref="Rng.NextDouble"/> would.</summary>
    [MethodImpl(Lanes.Loop)]
    public void NextDoubles(T* uniforms, int rows)
    {
        // AVX2 cannot convert a word to a double. The 53rd bit is bit 11, which is worth 2⁻⁵³ in the significand of 2⁻¹².
        var carrier = T.Of(1.0 / (1 << 12));
        var lastBit = T.Of(1UL << 11);
        NextWords(uniforms, rows);
        for (var word = uniforms; word < uniforms + (rows * Lanes<T>.Row); word++)
            *word = Fraction(*word) + (((*word & lastBit) | carrier) - carrier);
    }

    /// <summary>Fills rows as <see cref="Xoshiro.Next()"/> would.</summary>
    [MethodImpl(Lanes.Loop)]
    public void NextWords(T* words, int rows)
    {
        var end = words + (rows * Lanes<T>.Row);
        for (nint i = 0; i < Lanes<T>.Row; i++)
        {
            var generator = new Register(state.Start + i);
            for (var word = words + i; word < end; word += Lanes<T>.Row)
                *word = generator.Next();
            generator.Store(state.Start + i);
        }
    }

    /// <summary>Fills two rows for each row of words, as <see cref="Rng.NextNormal"/> would.</summary>
    /// <param name="work">As many rows as words are drawn.</param>
    /// <param name="normals">Twice as many.</param>
    /// <param name="rows">How many words each trial draws.</param>
    [MethodImpl(Lanes.Loop)]
    public void NextNormals(T* work, T* normals, int rows)
    {
        var end = work + (rows * Lanes<T>.Row);
        for (nint i = 0; i < Lanes<T>.Row; i += 2)
        {
            var lower = new Register(state.Start + i);
            var upper = new Register(state.Start + i + 1);
            for (var pair = work + i; pair < end; pair += Lanes<T>.Row)
                BoxMuller.Split(lower.Next(), upper.Next(), pair);
            lower.Store(state.Start + i);
            upper.Store(state.Start + i + 1);
        }

        BoxMuller.TransformSplit(work, normals, rows);
    }

    /// <summary>The generators of one register's lanes, from a column of the state.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private struct Register(T* column)
    {
        private T _a = column[0];
        private T _b = column[Lanes<T>.Row];
        private T _c = column[2 * Lanes<T>.Row];
        private T _d = column[3 * Lanes<T>.Row];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Next()
        {
            var word = T.Add<ulong>(RotateLeft(T.Add<ulong>(_a, _d), 23), _a);
            var carried = T.ShiftLeft<ulong>(_b, 17);
            _c ^= _a;
            _d ^= _b;
            _b ^= _c;
            _a ^= _d;
            _c ^= carried;
            _d = RotateLeft(_d, 45);
            return word;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(T* target)
        {
            target[0] = _a;
            target[Lanes<T>.Row] = _b;
            target[2 * Lanes<T>.Row] = _c;
            target[3 * Lanes<T>.Row] = _d;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static T RotateLeft(T words, int bits) =>
            T.ShiftLeft<ulong>(words, bits) | T.ShiftRight<ulong>(words, 64 - bits);
    }
}
