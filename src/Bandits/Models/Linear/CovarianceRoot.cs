namespace PsOrleans.Bandits;

/// <summary>
/// A covariance Σ kept as its lower triangular root S, with Σ = SSᵀ. It needs half the digits that Σ does, so it can learn where
/// one reward shrinks a variance by 10¹² or more, as with a Unix time for a feature. It changes by Givens rotations alone.
/// </summary>
/// <param name="matrix">S, row by row, which it changes in place.</param>
/// <param name="size">How many rows.</param>
internal sealed class CovarianceRoot(double[] matrix, int size)
{
    private readonly double[] _projected = new double[size];
    private readonly double[] _column = new double[size];

    /// <summary>Replaces the covariance in the matrix by its root.</summary>
    public void TakeRoot()
    {
        var scales = _column;
        Dense.Factor(matrix, scales);
        for (var i = 0; i < size; i++)
        {
            matrix[(i * size) + i] = 1;
            for (var j = 0; j < size; j++)
                matrix[(i * size) + j] = j <= i && scales[j] > 0 ? matrix[(i * size) + j] / Math.Sqrt(scales[j]) : 0;
        }
    }

    /// <summary>Returns φᵀΣφ, writes Σφ, and keeps f = Sᵀφ for <see cref="Condition"/>.</summary>
    public double Project(ReadOnlySpan<double> features, Span<double> direction)
    {
        Array.Clear(_projected);
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j <= i; j++)
                _projected[j] += matrix[(i * size) + j] * features[i];
        }

        Dense.Multiply(matrix, _projected, direction);
        return Dense.Dot(_projected, _projected);
    }

    /// <summary>
    /// Conditions on φᵀx + N(0, R) for the last projected φ, by rotating the first row of [√R fᵀ; 0 S] into its corner.
    /// </summary>
    public void Condition(double noise)
    {
        var corner = Math.Sqrt(noise);
        Array.Clear(_column);
        for (var j = size - 1; j >= 0; j--)
        {
            var length = double.Hypot(corner, _projected[j]);
            Rotate(j, cosine: corner / length, sine: -_projected[j] / length);
            corner = length;
        }
    }

    /// <summary>Σ′ = AΣA + I − A², for a diagonal A.</summary>
    public void Drift(ReadOnlySpan<double> kept)
    {
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j <= i; j++)
                matrix[(i * size) + j] *= kept[i];
        }

        for (var i = 0; i < size; i++)
        {
            if (kept[i] < 1)
                AddVariance(i, (1 - kept[i]) * (1 + kept[i]));
        }
    }

    /// <summary>Adds a draw from N(0, Σ).</summary>
    public void AddDraw(Rng rng, Span<double> states)
    {
        foreach (ref var normal in _column.AsSpan())
            normal = rng.NextNormal();
        for (var i = 0; i < size; i++)
            states[i] += Dense.Dot(_column, matrix.AsSpan(i * size));
    }

    // Appends a column to S, and rotates it into the others.
    private void AddVariance(int state, double variance)
    {
        Array.Clear(_column);
        _column[state] = Math.Sqrt(variance);
        for (var j = state; j < size; j++)
        {
            var diagonal = matrix[(j * size) + j];
            var length = double.Hypot(diagonal, _column[j]);
            if (length > 0)
                Rotate(j, cosine: diagonal / length, sine: _column[j] / length);
        }
    }

    // Rotates a column of S with the spare column.
    private void Rotate(int j, double cosine, double sine)
    {
        for (var i = j; i < size; i++)
        {
            var own = matrix[(i * size) + j];
            matrix[(i * size) + j] = (cosine * own) + (sine * _column[i]);
            _column[i] = (cosine * _column[i]) - (sine * own);
        }
    }
}
