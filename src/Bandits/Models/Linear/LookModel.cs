using MathNet.Numerics.LinearAlgebra;

namespace PsOrleans.Bandits;

/// <summary>A noisy look at the states x: Hx + N(0, N). All future rewards together are worth one such look.</summary>
/// <param name="Size">How many states there are.</param>
/// <param name="Rank">How many rows H has.</param>
/// <param name="Directions">H, row by row, or null for the identity.</param>
/// <param name="Noise">N, row by row.</param>
internal sealed record LookModel(int Size, int Rank, double[]? Directions, double[] Noise)
{
    // Information this much smaller than the most in its matrix is rounding.
    private const double Unseen = 1e-14;

    // The square of less than this underflows, which the search for eigenvalues does not survive.
    private const double Nothing = 1e-150;

    // Noises that differ by more than this keep their own directions, since one matrix would lose the smallest.
    private const double WidestSpread = 1e6;

    private static readonly MatrixBuilder<double> Build = Matrix<double>.Build;

    public static LookModel Perfect(int size) => new(size, size, null, new double[size * size]);

    public static LookModel OfFuture(Design design, double rewardNoise, int? lookahead)
    {
        // A reward with no noise is worth one with too little to matter.
        var gram = design.Gram();
        var information = gram / Math.Max(rewardNoise, (1e-10 * gram.Diagonal().Max()) + double.Epsilon);
        if (design.SeenGram is not null)
            return OfFuture(information, design.Gammas, lookahead);
        var key = (string.Join(' ', [.. design.Gammas, .. information.Enumerate()]), lookahead);
        return Memo.Get(key, 8L * design.Size * design.Size, () => OfFuture(information, design.Gammas, lookahead));
    }

    // An endless future reveals exactly what the arms show of the weights that never drift. With that known,
    // it says of the others what it would say if they were alone.
    private static LookModel OfFuture(Matrix<double> perStep, double[] gammas, int? lookahead)
    {
        var size = gammas.Length;
        var still = Enumerable.Range(0, size).Where(i => gammas[i] == 1 && lookahead is null).ToArray();
        var drifting = Enumerable.Range(0, size).Except(still).ToArray();
        Matrix<double> Block(int[] states) => Build.Dense(states.Length, states.Length, (i, j) => perStep[states[i], states[j]]);

        List<(double[] Direction, double Noise)> looks = [];
        if (still.Length > 0)
            looks.AddRange(Axes(Block(still), still, size).Select(axis => (axis.Direction, 0.0)));
        if (drifting.Length > 0)
        {
            var information = Information(Block(drifting), [.. drifting.Select(i => gammas[i])], lookahead);
            looks.AddRange(Axes(information, drifting, size).Select(axis => (axis.Direction, 1 / axis.Information)));
        }

        var noises = looks.Select(look => look.Noise).ToArray();
        var noise = Enumerable.Range(0, noises.Length * noises.Length)
            .Select(i => i % (noises.Length + 1) == 0 ? noises[i / noises.Length] : 0);
        if (looks.Count < size || noises.Max() > WidestSpread * noises.Where(each => each > 0).DefaultIfEmpty().Min())
            return new LookModel(size, looks.Count, [.. looks.SelectMany(look => look.Direction)], [.. noise]);

        // H is then orthogonal, and turning it into the noise saves two matrix products at every draw.
        var directions = Build.DenseOfRowArrays(looks.Select(look => look.Direction));
        return new LookModel(
            size,
            size,
            null,
            (directions.Transpose() * Build.DenseOfDiagonalArray(noises) * directions).ToRowMajorArray());
    }

    /// <summary>
    /// J, the precision that the next n steps lend the present states: Jₙ = A Mₙ(I + VMₙ)⁻¹A, where M₀ = 0 and
    /// Mₙ₊₁ = G + A Mₙ(I + VMₙ)⁻¹A. Two steps of that map are one of the same form, so n steps take log n doublings.
    /// </summary>
    private static Matrix<double> Information(Matrix<double> perStep, double[] gammas, int? lookahead)
    {
        var identity = Build.DenseIdentity(gammas.Length);
        var kept = Build.DenseOfDiagonalArray(gammas);
        var drift = Build.DenseOfDiagonalArray([.. gammas.Select(gamma => (1 - gamma) * (1 + gamma))]);
        Matrix<double> Carry(Matrix<double> later, Matrix<double> across, Matrix<double> added) =>
            across.Transpose() * later * (identity + (added * later)).Solve(across);

        var (a, v, g, m) = (kept, drift, perStep, 0 * identity);
        for (var steps = lookahead ?? long.MaxValue; steps > 0; steps >>= 1)
        {
            // Once nothing outlasts a stride, further steps add nothing.
            if (a.L1Norm() < 1e-20)
                return Carry(g, kept, drift);
            if ((steps & 1) == 1)
                m = g + Carry(m, a, v);
            var across = a * (identity + (v * g)).Inverse();
            (a, v, g) = (across * a, v + (across * v * a.Transpose()), g + Carry(g, a, v));
        }

        return Carry(m, kept, drift);
    }

    // The directions in which a matrix over some of the states holds information, as vectors over all of them.
    private static IEnumerable<(double[] Direction, double Information)> Axes(Matrix<double> information, int[] states, int size)
    {
        var symmetric = (information + information.Transpose()) / 2;
        symmetric.CoerceZero(Nothing);
        var eigen = symmetric.Evd(Symmetricity.Symmetric);
        var least = Math.Max(Nothing, Unseen * eigen.EigenValues.Max(value => value.Real));
        return from axis in Enumerable.Range(0, states.Length)
               where eigen.EigenValues[axis].Real > least
               let direction = Enumerable.Range(0, size)
                   .Select(state => Array.IndexOf(states, state) is >= 0 and var row ? eigen.EigenVectors[row, axis] : 0)
               select (direction.ToArray(), eigen.EigenValues[axis].Real);
    }
}
