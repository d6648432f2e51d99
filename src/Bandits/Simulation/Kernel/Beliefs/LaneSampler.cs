using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary><see cref="PreposteriorSampler"/> for a block of trials.</summary>
/// <param name="block">The trials.</param>
/// <param name="model">The observation.</param>
/// <param name="covariance">Σ, which its belief changes in place.</param>
internal sealed unsafe class LaneSampler<T>(TrialBlock<T> block, ObservationModel model, Rows<T> covariance)
    where T : unmanaged, ILanes<T>
{
    private readonly int _size = model.Size;
    private readonly int _rank = model.Rank;
    private readonly Rows<T> _cross = model.Directions is null ? covariance : block.NewRows(model.Rank * model.Size);
    private readonly Rows<T> _factor = block.NewRows(model.Rank * model.Rank);
    private readonly Rows<T> _scales = block.NewRows(model.Rank);
    private readonly Rows<T> _solved = block.NewRows(model.Rank);
    private readonly T* _work = block.NewRow();

    /// <summary>Sets the states to μ + CᵀL⁻ᵀD^−½z.</summary>
    [MethodImpl(Lanes.Loop)]
    public void Draw(Rows<T> means, Rows<T> normals, Rows<T> states)
    {
        Observe();
        Factor();
        for (var row = _rank - 1; row >= 0; row--)
        {
            T* solved = _solved[row];
            for (nint i = 0; i < Lanes<T>.Row; i++)
                solved[i] = normals[row][i] * T.Sqrt<double>(_scales[row][i]);
            for (var later = row + 1; later < _rank; later++)
                Lanes<T>.SubtractProduct(solved, _factor[(later * _rank) + row], _solved[later]);
        }

        // The two ways differ only in rounding, and are those of the sampler for one trial.
        for (var state = 0; state < _size; state++)
        {
            T* draws = states[state];
            if (PreposteriorSampler.FitsRegisters(model))
            {
                Lanes<T>.Dot(_solved.Start, covariance[state * _size], _size, draws);
                for (nint i = 0; i < Lanes<T>.Row; i++)
                    draws[i] += means[state][i];
            }
            else
            {
                Lanes<T>.Copy(means[state], draws);
                for (var row = _rank - 1; row >= 0; row--)
                    Lanes<T>.AddProduct(draws, _solved[row], _cross[(row * _size) + state]);
            }
        }
    }

    // C = HΣ, and the lower half of S = CHᵀ + N.
    [MethodImpl(Lanes.Loop)]
    private void Observe()
    {
        var directions = model.Directions;
        for (var row = 0; row < _rank; row++)
        {
            for (var state = 0; directions is not null && state < _size; state++)
                Lanes<T>.Dot(directions.AsSpan(row * _size, _size), covariance[state * _size], _cross[(row * _size) + state]);

            for (var column = 0; column <= row; column++)
            {
                var entry = (row * _rank) + column;
                if (directions is null)
                    Lanes<T>.Copy(covariance[entry], _factor[entry]);
                else
                    Lanes<T>.Dot(directions.AsSpan(column * _size, _size), _cross[row * _size], _factor[entry]);
                Lanes<T>.Add(_factor[entry], model.Noise[entry]);
            }
        }
    }

    // Dense.Factor.
    [MethodImpl(Lanes.Loop)]
    private void Factor()
    {
        for (var row = 0; row < _rank; row++)
        {
            var entries = new Rows<T>(_factor[row * _rank]);
            for (var column = 1; column < row; column++)
            {
                Lanes<T>.Dot(entries.Start, _factor[column * _rank], column, _work);
                for (nint i = 0; i < Lanes<T>.Row; i++)
                    entries[column][i] -= _work[i];
            }

            for (nint i = 0; i < Lanes<T>.Row; i++)
            {
                var diagonal = entries[row][i];
                var pivot = diagonal;
                for (var column = 0; column < row; column++)
                {
                    var lower = entries[column][i] * _scales[column][i];
                    pivot -= lower * entries[column][i];
                    entries[column][i] = lower;
                }

                _scales[row][i] = Dense.InversePivot(pivot, diagonal);
            }
        }
    }
}
