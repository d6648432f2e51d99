using MathNet.Numerics.LinearAlgebra;

namespace PsOrleans.Bandits;

/// <summary>A noisy observation of the states x: Hx + N(0, N). All future rewards together amount to one of these.</summary>
/// <param name="Size">How many states there are.</param>
/// <param name="Rank">How many rows H has.</param>
/// <param name="Directions">H, row by row, or null for the identity.</param>
/// <param name="Noise">N, row by row.</param>
internal sealed record ObservationModel(int Size, int Rank, double[]? Directions, double[] Noise)
{
    // Information this much smaller than the most in its matrix is rounding.
    private const double RelativeRounding = 1e-14;

    // The square of less than this underflows, which the search for eigenvalues does not survive.
    private const double MinInformation = 1e-150;

    // Noises that differ by more than this keep their own directions, since one matrix would lose the smallest.
    private const double MaxNoiseRatio = 1e6;

    // A reward with no noise is given this much, relative to the largest diagonal entry of ΦᵀΦ.
    private const double MinRelativeNoise = 1e-10;

    // Once the transition over a stride is this small, later rewards say nothing about the present.
    private const double NegligibleTransition = 1e-20;

    // The memory that a cached model and its key take, for each entry of the matrix.
    private const long CachedDoublesPerEntry = 8;

    private static readonly MatrixBuilder<double> Build = Matrix<double>.Build;

    public static ObservationModel Perfect(int size) => new(size, size, null, new double[size * size]);

    public static ObservationModel OfFuture(Design design, double rewardNoise, int? lookahead)
    {
        var gram = design.Gram();
        var information = gram / Math.Max(rewardNoise, (MinRelativeNoise * gram.Diagonal().Max()) + double.Epsilon);
        if (design.SeenGram is not null)
            return OfFuture(information, design.Gammas, lookahead);
        var key = (string.Join(' ', [.. design.Gammas, .. information.Enumerate()]), lookahead);
        var doubles = CachedDoublesPerEntry * design.Size * design.Size;
        return SharedCache.Get(key, doubles, () => OfFuture(information, design.Gammas, lookahead));
    }

    // An endless future reveals exactly what the arms show of the weights that never drift. With that known,
    // it says of the others what it would say if they were alone.
    private static ObservationModel OfFuture(Matrix<double> perStep, double[] gammas, int? lookahead)
    {
        var size = gammas.Length;
        var constant = Enumerable.Range(0, size).Where(i => gammas[i] == 1 && lookahead is null).ToArray();
        var drifting = Enumerable.Range(0, size).Except(constant).ToArray();
        Matrix<double> Block(int[] states) => Build.Dense(states.Length, states.Length, (i, j) => perStep[states[i], states[j]]);

        List<(double[] Direction, double Noise)> axes = [];
        if (constant.Length > 0)
            axes.AddRange(Axes(Block(constant), constant, size).Select(axis => (axis.Direction, 0.0)));
        if (drifting.Length > 0)
        {
            var information = Information(Block(drifting), [.. drifting.Select(i => gammas[i])], lookahead);
            axes.AddRange(Axes(information, drifting, size).Select(axis => (axis.Direction, 1 / axis.Information)));
        }

        return FromAxes(size, axes);
    }

    // Independent observations, each along one direction, as a single one.
    private static ObservationModel FromAxes(int size, List<(double[] Direction, double Noise)> axes)
    {
        var noises = axes.Select(axis => axis.Noise).ToArray();
        var smallestNoise = noises.Where(each => each > 0).DefaultIfEmpty().Min();
        if (axes.Count < size || noises.Max() > MaxNoiseRatio * smallestNoise)
        {
            var diagonal = new double[axes.Count * axes.Count];
            for (var i = 0; i < axes.Count; i++)
                diagonal[(i * axes.Count) + i] = noises[i];
            return new ObservationModel(size, axes.Count, [.. axes.SelectMany(axis => axis.Direction)], diagonal);
        }

        // H is square and orthogonal here. Folding it into the noise, as HᵀNH, saves two matrix products at every draw.
        var directions = Build.DenseOfRowArrays(axes.Select(axis => axis.Direction));
        var rotated = directions.Transpose() * Build.DenseOfDiagonalArray(noises) * directions;
        return new ObservationModel(size, size, Directions: null, rotated.ToRowMajorArray());
    }

    /// <summary>
    /// J, the precision that the next n steps' rewards give about the present states: Jₙ = A Mₙ(I + VMₙ)⁻¹A, where M₀ = 0 and
    /// Mₙ₊₁ = G + A Mₙ(I + VMₙ)⁻¹A. Two steps of that map are one of the same form, so n steps take log n doublings.
    /// </summary>
    private static Matrix<double> Information(Matrix<double> perStep, double[] gammas, int? lookahead)
    {
        var identity = Build.DenseIdentity(gammas.Length);
        var kept = Build.DenseOfDiagonalArray(gammas);
        var drift = Build.DenseOfDiagonalArray([.. gammas.Select(gamma => (1 - gamma) * (1 + gamma))]);
        Matrix<double> Carry(Matrix<double> later, Matrix<double> across, Matrix<double> added) =>
            across.Transpose() * later * (identity + (added * later)).Solve(across);

        var a = kept;
        var v = drift;
        var g = perStep;
        var m = 0 * identity;
        for (var steps = lookahead ?? long.MaxValue; steps > 0; steps >>= 1)
        {
            if (a.L1Norm() < NegligibleTransition)
                return Carry(g, kept, drift);
            if ((steps & 1) == 1)
                m = g + Carry(m, a, v);
            var across = a * (identity + (v * g)).Inverse();
            var doubledG = g + Carry(g, a, v);
            v += across * v * a.Transpose();
            a = across * a;
            g = doubledG;
        }

        return Carry(m, kept, drift);
    }

    // The directions in which a matrix over some of the states holds information, as vectors over all of them.
    private static IEnumerable<(double[] Direction, double Information)> Axes(Matrix<double> information, int[] states, int size)
    {
        var symmetric = (information + information.Transpose()) / 2;
        symmetric.CoerceZero(MinInformation);
        var eigen = symmetric.Evd(Symmetricity.Symmetric);
        var least = Math.Max(MinInformation, RelativeRounding * eigen.EigenValues.Max(value => value.Real));
        return from axis in Enumerable.Range(0, states.Length)
               where eigen.EigenValues[axis].Real > least
               let direction = Enumerable.Range(0, size)
                   .Select(state => Array.IndexOf(states, state) is >= 0 and var row ? eigen.EigenVectors[row, axis] : 0)
               select (direction.ToArray(), eigen.EigenValues[axis].Real);
    }
}
