namespace PsOrleans.Bandits;

/// <summary>
/// How far a look would move a belief's mean: by a draw from N(0, Σ′), where Σ′ = CᵀS⁻¹C with C = HΣ and S = CHᵀ + N.
/// That is Σ − (I + ΣJ)⁻¹Σ, in a form that allows any J, and Σ itself for a perfect look.
/// </summary>
/// <param name="model">The look.</param>
/// <param name="covariance">Σ, which its belief changes in place.</param>
internal sealed class Look(LookModel model, double[] covariance)
{
    private readonly double[] _cross = model.Directions is null ? covariance : new double[model.Rank * model.Size];
    private readonly double[] _factor = new double[model.Rank * model.Rank];
    private readonly double[] _scales = new double[model.Rank];
    private readonly double[] _work = new double[model.Size];

    /// <summary>Whether the factors are those of Σ as it stands. Its belief clears this with every change.</summary>
    public bool IsFactored { get; set; }

    /// <summary>Adds CᵀL⁻ᵀD^−½z to the states, where S = LDLᵀ.</summary>
    public void Move(Rng rng, Span<double> states)
    {
        Factor();
        var (work, rank) = (_work, model.Rank);
        foreach (ref var normal in work.AsSpan())
            normal = rng.NextNormal();
        for (var i = rank - 1; i >= 0; i--)
        {
            var solved = work[i] * Math.Sqrt(_scales[i]);
            for (var later = i + 1; later < rank; later++)
                solved -= _factor[(later * rank) + i] * work[later];
            work[i] = solved;
            var row = _cross.AsSpan(i * states.Length, states.Length);
            for (var j = 0; j < row.Length; j++)
                states[j] += solved * row[j];
        }
    }

    /// <summary>φᵀΣ′φ.</summary>
    public double Variance(ReadOnlySpan<double> features)
    {
        Factor();
        var work = _work.AsSpan(0, model.Rank);
        Dense.Multiply(_cross, features, work);
        var variance = 0.0;
        for (var i = 0; i < work.Length; i++)
        {
            work[i] -= Dense.Dot(_factor.AsSpan(i * work.Length, i), work);
            variance += work[i] * work[i] * _scales[i];
        }

        return variance;
    }

    private void Factor()
    {
        if (IsFactored)
            return;
        IsFactored = true;
        var (size, rank, noise, factor) = (model.Size, model.Rank, model.Noise, _factor);
        var seen = covariance;
        if (model.Directions is { } directions)
        {
            seen = factor;
            for (var i = 0; i < rank; i++)
            {
                Dense.Multiply(covariance, directions.AsSpan(i * size, size), _cross.AsSpan(i * size, size));
                Dense.Multiply(directions, _cross.AsSpan(i * size, size), factor.AsSpan(i * rank, i + 1));
            }
        }

        for (var i = 0; i < factor.Length; i++)
            factor[i] = seen[i] + noise[i];
        Dense.Factor(factor, _scales);
    }
}
