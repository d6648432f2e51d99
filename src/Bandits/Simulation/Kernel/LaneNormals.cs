using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>
/// Normals for a block of trials. Each lane gets the very numbers that an <see cref="Rng"/> with its key would.
/// </summary>
/// <param name="memory">Where the buffers live.</param>
/// <param name="draws">How many normals each trial takes at a time.</param>
internal sealed unsafe class LaneNormals<T>(LaneMemory memory, int draws)
    where T : unmanaged, ILanes<T>
{
    // A word makes two normals, so a fill serves an even number of calls: enough of them to keep the pipeline full.
    private readonly int _wordRows = draws * Math.Max(1, 4 / draws);
    private readonly T* _state = memory.Rows<T>(4);
    private readonly T* _words = memory.Rows<T>(Math.Max(4, draws));
    private readonly T* _normals = memory.Rows<T>(2 * Math.Max(4, draws));
    private int _usedRows;

    public void Reset(EnvironmentPlan plan, long firstTrial, Purpose purpose)
    {
        for (var lane = 0; lane < Lanes.Block; lane++)
        {
            var state = (ulong*)_state + lane;
            var generator = plan.Key(firstTrial + lane, purpose).Normals;
            state[0] = generator.A;
            state[Lanes.Block] = generator.B;
            state[2 * Lanes.Block] = generator.C;
            state[3 * Lanes.Block] = generator.D;
        }

        _usedRows = 2 * _wordRows;
    }

    /// <summary>The next rows, one for each draw. They last until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T* Next()
    {
        if (_usedRows == 2 * _wordRows)
            Fill();
        var rows = _normals + (_usedRows * Lanes<T>.Row);
        _usedRows += draws;
        return rows;
    }

    // Xoshiro.Next, lane by lane.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Fill()
    {
        var end = _words + (_wordRows * Lanes<T>.Row);
        for (var i = 0; i < Lanes<T>.Row; i++)
        {
            var state = _state + i;
            T a = state[0];
            T b = state[Lanes<T>.Row];
            T c = state[2 * Lanes<T>.Row];
            T d = state[3 * Lanes<T>.Row];
            for (var word = _words + i; word < end; word += Lanes<T>.Row)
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

            state[0] = a;
            state[Lanes<T>.Row] = b;
            state[2 * Lanes<T>.Row] = c;
            state[3 * Lanes<T>.Row] = d;
        }

        BoxMuller.Transform(_words, _normals, _wordRows);
        _usedRows = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T RotateLeft(T words, int bits) => T.ShiftLeft<ulong>(words, bits) | T.ShiftRight<ulong>(words, 64 - bits);
}
