using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>The algebra inside a step, on row-major spans, where MathNet's matrices would allocate.</summary>
internal static class Dense
{
    // A pivot below the first, plus the second times its diagonal entry, is rounding error.
    private const double AbsoluteRounding = 1e-15;
    private const double RelativeRounding = 1e-14;

    /// <summary>The dot product, over the length of <paramref name="left"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        right = right[..left.Length];

        // With a few weights, the loop would cost more than its arithmetic.
        var sum = 0.0;
        var i = 0;
        if (left.Length >= 3)
        {
            sum = (left[0] * right[0]) + (left[1] * right[1]) + (left[2] * right[2]);
            i = 3;
        }

        for (; i < left.Length; i++)
            sum += left[i] * right[i];
        return sum;
    }

    /// <summary>As many rows of a matrix times a vector as the product has room for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Multiply(ReadOnlySpan<double> matrix, ReadOnlySpan<double> vector, Span<double> product)
    {
        for (var i = 0; i < product.Length; i++)
            product[i] = Dot(vector, matrix[(i * vector.Length)..]);
    }

    /// <summary>
    /// Factors a positive semi-definite matrix, of which it reads the lower half, as LDLᵀ. It leaves L below the diagonal
    /// and 1/D in <paramref name="scales"/>, with 0 for a direction that has no variance left but rounding.
    /// </summary>
    public static void Factor(Span<double> matrix, Span<double> scales)
    {
        var size = scales.Length;
        for (var i = 0; i < size; i++)
        {
            var row = matrix.Slice(i * size, i + 1);
            for (var j = 1; j < i; j++)
                row[j] -= Dot(row[..j], matrix[(j * size)..]);

            var pivot = row[i];
            for (var j = 0; j < i; j++)
            {
                var lower = row[j] * scales[j];
                pivot -= lower * row[j];
                row[j] = lower;
            }

            scales[i] = InversePivot(pivot, row[i]);
        }
    }

    /// <summary>An entry of 1/D, from its pivot and the diagonal entry that it was reduced from.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double InversePivot(double pivot, double diagonal) =>
        pivot > AbsoluteRounding + (RelativeRounding * diagonal) ? 1 / pivot : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T InversePivot<T>(T pivot, T diagonal)
        where T : unmanaged, ILanes<T> =>
        T.Less(T.Of(AbsoluteRounding) + (T.Of(RelativeRounding) * diagonal), pivot) & (T.Of(1.0) / pivot);
}
