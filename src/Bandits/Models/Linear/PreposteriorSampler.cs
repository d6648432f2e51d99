using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>
/// Samples how far an observation would move a belief's mean. The move is N(0, Σ′), where Σ′ = CᵀS⁻¹C with C = HΣ and
/// S = CHᵀ + N. That is Σ − (I + ΣJ)⁻¹Σ, in a form that allows any J, and Σ itself for a perfect observation.
/// </summary>
/// <param name="model">The observation.</param>
/// <param name="covariance">Σ, which its belief changes in place.</param>
internal sealed class PreposteriorSampler(ObservationModel model, double[] covariance)
{
    private readonly double[] _cross = model.Directions is null ? covariance : new double[model.Rank * model.Size];
    private readonly double[] _factor = new double[model.Rank * model.Rank];
    private readonly double[] _scales = new double[model.Rank];
    private readonly double[] _work = new double[model.Size];

    /// <summary>Whether the factors are those of Σ as it stands. Its belief clears this with every change.</summary>
    public bool IsFactored { get; set; }

    /// <summary>Whether a move is worked out with its loops unrolled.</summary>
    public static bool FitsRegisters(ObservationModel model) => model is { Directions: null, Size: <= 3 };

    /// <summary>Adds CᵀL⁻ᵀD^−½z to the states, where S = LDLᵀ.</summary>
    public void Move(Rng rng, Span<double> states)
    {
        if (FitsRegisters(model))
        {
            MoveUpToThree(rng, states);
            return;
        }

        Factor();
        var work = _work;
        var rank = model.Rank;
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

    // The same for up to three states, all in registers. A state that is not there has no variance, and so takes no part.
    private void MoveUpToThree(Rng rng, Span<double> states)
    {
        var c = Lower(covariance, states.Length);
        var n = Lower(model.Noise, states.Length);
        var s10 = c.A10 + n.A10;
        var s11 = c.A11 + n.A11;
        var s20 = c.A20 + n.A20;
        var s22 = c.A22 + n.A22;
        var d0 = Dense.InversePivot(c.A00 + n.A00, c.A00 + n.A00);
        var l10 = s10 * d0;
        var l20 = s20 * d0;
        var d1 = Dense.InversePivot(s11 - (l10 * s10), s11);
        var s21 = c.A21 + n.A21 - (s20 * l10);
        var l21 = s21 * d1;
        var d2 = Dense.InversePivot(s22 - (l20 * s20) - (l21 * s21), s22);

        var z0 = rng.NextNormal();
        var z1 = states.Length > 1 ? rng.NextNormal() : 0;
        var z2 = states.Length > 2 ? rng.NextNormal() : 0;
        var x2 = z2 * Math.Sqrt(d2);
        var x1 = (z1 * Math.Sqrt(d1)) - (l21 * x2);
        var x0 = (z0 * Math.Sqrt(d0)) - (l10 * x1) - (l20 * x2);
        states[0] += (x0 * c.A00) + (x1 * c.A10) + (x2 * c.A20);
        if (states.Length > 1)
            states[1] += (x0 * c.A10) + (x1 * c.A11) + (x2 * c.A21);
        if (states.Length > 2)
            states[2] += (x0 * c.A20) + (x1 * c.A21) + (x2 * c.A22);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double A00, double A10, double A11, double A20, double A21, double A22) Lower(double[] matrix, int size) =>
        size == 3 ? (matrix[0], matrix[3], matrix[4], matrix[6], matrix[7], matrix[8])
        : size == 2 ? (matrix[0], matrix[2], matrix[3], 0, 0, 0)
        : (matrix[0], 0, 0, 0, 0, 0);

    private void Factor()
    {
        if (IsFactored)
            return;
        IsFactored = true;
        var size = model.Size;
        var rank = model.Rank;
        var noise = model.Noise;
        var factor = _factor;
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
