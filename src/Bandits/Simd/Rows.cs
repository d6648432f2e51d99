using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>Consecutive rows of registers. A row holds one double for each trial of a block.</summary>
internal readonly unsafe struct Rows<T>(T* start)
    where T : unmanaged, ILanes<T>
{
    public T* Start { get; } = start;

    public T* this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Start + ((nint)row * Lanes<T>.Row);
    }
}

/// <summary>Arithmetic on whole rows. Products are rounded before they are added, as in plain C#.</summary>
internal static unsafe class Lanes<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>The registers in a row.</summary>
    public static int Row
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => T.Block / T.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Fill(T* rows, double value, int count = 1)
    {
        var filler = T.Of(value);
        for (nint i = 0; i < count * Row; i++)
            rows[i] = filler;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy(T* source, T* row)
    {
        for (nint i = 0; i < Row; i++)
            row[i] = source[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(T* row, double addend)
    {
        var addends = T.Of(addend);
        for (nint i = 0; i < Row; i++)
            row[i] += addends;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(T* row, double factor)
    {
        var factors = T.Of(factor);
        for (nint i = 0; i < Row; i++)
            row[i] *= factors;
    }

    /// <summary>row += left × right.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(T* row, T* left, T* right)
    {
        for (nint i = 0; i < Row; i++)
            row[i] += left[i] * right[i];
    }

    /// <summary>row −= left × right.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SubtractProduct(T* row, T* left, T* right)
    {
        for (nint i = 0; i < Row; i++)
            row[i] -= left[i] * right[i];
    }

    /// <summary>Each trial's dot product of so many rows with as many others, summed in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Dot(T* left, T* right, int count, T* product)
    {
        for (nint i = 0; i < Row; i++)
        {
            T sum = default;
            for (var at = i; at < count * Row; at += Row)
                sum += left[at] * right[at];
            product[i] = sum;
        }
    }

    /// <summary>The same, with a left side that all trials share.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Dot(ReadOnlySpan<double> left, T* right, T* product)
    {
        Fill(product, 0);
        foreach (var factor in left)
        {
            var factors = T.Of(factor);
            for (nint i = 0; i < Row; i++)
                product[i] += factors * right[i];
            right += Row;
        }
    }

    /// <summary>The best, in each lane, of one register from each of so many rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Best(T* column, int rows, Goal goal)
    {
        var best = *column;
        var end = column + (rows * Row);
        if (goal == Goal.Maximize)
        {
            for (column += Row; column < end; column += Row)
                best = T.Max(best, *column);
        }
        else
        {
            for (column += Row; column < end; column += Row)
                best = T.Min(best, *column);
        }

        return best;
    }

    /// <summary>Whether a row of masks is set for any trial.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Any(T* masks)
    {
        T any = default;
        for (nint i = 0; i < Row; i++)
            any |= masks[i];
        return T.Any(any);
    }
}
