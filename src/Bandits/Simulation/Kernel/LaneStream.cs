using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>
/// A random stream from which every step takes the same count of draws. Each lane gets the same numbers that an <see cref="Rng"/>
/// with its key would. They are made when a step first asks for them, and all who ask share them.
/// </summary>
internal sealed unsafe class LaneStream<T>
    where T : unmanaged, ILanes<T>
{
    // Enough words at a time to keep the pipeline full.
    private const int WantedWordRows = 4;

    private readonly TrialBlock<T> _block;
    private readonly Purpose _purpose;
    private readonly bool _isNormal;
    private readonly int _draws;
    private readonly int _wordRows;
    private readonly LaneGenerator<T> _generator;
    private readonly T* _words;
    private readonly T* _batch;
    private readonly T* _batchEnd;
    private T* _current;
    private long _step;

    public LaneStream(TrialBlock<T> block, Purpose purpose, bool isNormal, int draws)
    {
        _block = block;
        _purpose = purpose;
        _isNormal = isNormal;
        _draws = draws;

        // A word makes two normals. A batch holds whole steps, and few of them, so as to stay in the cache.
        var fewestWordRows = isNormal && int.IsEvenInteger(draws) ? draws / 2 : draws;
        _wordRows = fewestWordRows * Math.Max(1, WantedWordRows / fewestWordRows);
        _generator = new LaneGenerator<T>(block.NewRows(LaneGenerator<T>.StateRows));
        _words = block.NewRows(_wordRows).Start;
        var batchRows = isNormal ? 2 * _wordRows : _wordRows;
        _batch = block.NewRows(batchRows).Start;
        _batchEnd = _batch + (batchRows * Lanes<T>.Row);
    }

    /// <summary>This step's draws, a row for each. Either every step of a trial asks for them, or none.</summary>
    public Rows<T> Draws
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if (_step != _block.Step)
            {
                _step = _block.Step;
                _current += _draws * Lanes<T>.Row;
                if (_step == 1 || _current == _batchEnd)
                    Refill();
            }

            return new Rows<T>(_current);
        }
    }

    public void Reset() => _step = 0;

    [MethodImpl(Lanes.Loop)]
    private void Refill()
    {
        if (_step == 1)
            _block.Seed(_generator, _purpose, _isNormal);
        _current = _batch;
        if (_isNormal)
            _generator.NextNormals(_words, _batch, _wordRows);
        else
            _generator.NextDoubles(_batch, _wordRows);
    }
}
