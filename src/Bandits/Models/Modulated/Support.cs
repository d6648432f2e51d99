using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace PsOrleans.Bandits;

/// <summary>A prior as distinct ascending values, with positive weights that sum to 1.</summary>
internal sealed record Support(double[] Values, double[] Weights)
{
    public const int MaxValues = 128;

    private const int MinNodes = 16;

    // Times 1/√q, this gives nodes about as far apart as the posterior is wide.
    private const double NodesPerResolution = 3;

    public IEnumerable<(double Value, double Probability)> Atoms => Values.Zip(Weights);

    /// <summary>Between redraws an arm is seen about 1/q times, which pins its probability to about √q / 2.</summary>
    public static int SizeOf(ModulatedArm arm)
    {
        if (arm.Prior.Values is { } values)
            return values.Count;
        var nodes = Math.Ceiling(NodesPerResolution / Math.Sqrt(arm.RedrawProbability));
        return arm.HasVariableStep ? MaxValues : (int)Math.Clamp(nodes, MinNodes, MaxValues);
    }

    public static Support Of(ModulatedArm arm)
    {
        var prior = arm.Prior;
        if (prior.Beta is [var alpha, var beta])
        {
            var nodes = SizeOf(arm);
            return SharedCache.Get((alpha, beta, nodes), 2 * nodes, () => GaussJacobi(alpha, beta, nodes));
        }

        return Of(prior.Values!.Select((value, index) => (value, prior.Weights?[index] ?? 1)));
    }

    /// <summary>
    /// A draw from the stretch that a node stands for, half way to its neighbours. That keeps P(θ > x) right between nodes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double DrawNear(int node, double uniform)
    {
        var values = Values;
        var value = values[node];
        var below = node > 0 ? values[node - 1] : Math.Max(-value, (2 * value) - values[1]);
        var above = node + 1 < values.Length ? values[node + 1] : Math.Min(2 - value, (2 * value) - values[node - 1]);
        return (value + double.Lerp(below, above, uniform)) / 2;
    }

    private static Support Of(IEnumerable<(double Value, double Weight)> atoms)
    {
        var merged = atoms.Where(atom => atom.Weight > 0)
            .AggregateBy(atom => atom.Value, 0.0, (sum, atom) => sum + atom.Weight)
            .OrderBy(atom => atom.Key)
            .ToList();
        var total = merged.Sum(atom => atom.Value);
        return new Support([.. merged.Select(atom => atom.Key)], [.. merged.Select(atom => atom.Value / total)]);
    }

    // Golub and Welsch: the nodes are the eigenvalues of the matrix that holds the recurrence of the distribution's orthogonal
    // polynomials. n nodes give the distribution's first 2n − 1 moments exactly.
    private static Support GaussJacobi(double a, double b, int nodes)
    {
        double Odd(int k) => k == 0 ? a / (a + b) : (a + k) * (a + b + k - 1) / ((a + b + (2 * k) - 1) * (a + b + (2 * k)));
        double Even(int k) => k == 0 ? 0 : k * (b + k - 1) / ((a + b + (2 * k) - 2) * (a + b + (2 * k) - 1));
        double Entry(int i, int j) => Math.Abs(i - j) switch
        {
            0 => Even(i) + Odd(i),
            1 => Math.Sqrt(Odd(Math.Min(i, j)) * Even(Math.Max(i, j))),
            _ => 0,
        };

        var recurrence = Matrix<double>.Build.Dense(nodes, nodes, Entry);
        var eigen = recurrence.Evd(Symmetricity.Symmetric);
        return Of(eigen.EigenValues.Select((node, i) => (Math.Clamp(node.Real, 0, 1), Math.Pow(eigen.EigenVectors[0, i], 2))));
    }
}
