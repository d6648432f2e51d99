using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PsOrleans.Bandits;

internal static class Lanes
{
    /// <summary>The trials in a full block, whatever the width: several registers' worth, to hide latency.</summary>
    public const int Block = 32;

    /// <summary>The trials in a short block, for shards that would leave most of a full one spare.</summary>
    public const int ShortBlock = 8;

    /// <summary>
    /// How to compile a method with a loop over lanes: optimised at once, and on its own. Inlined, it could use up its caller's
    /// budget for inlining, and leave a call for each operation.
    /// </summary>
    public const MethodImplOptions Loop = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    /// <summary>Whether to use 512 bits. Whoever caps <see cref="Vector{T}"/> at 128 bits gets no more here.</summary>
    public static bool UseWide => Vector512.IsHardwareAccelerated && Vector<double>.Count >= 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Abs<T>(T value)
        where T : unmanaged, ILanes<T> => value & T.Of(long.MaxValue);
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

    /// <summary>Each trial's dot product of a given number of rows with as many others, summed in order.</summary>
    [MethodImpl(Lanes.Loop)]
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
    [MethodImpl(Lanes.Loop)]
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

    /// <summary>The best, in each lane, of one register from each of a given number of rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Best(T* column, int rows, Goal goal)
    {
        // Taking two rows at a time halves the loop. With an odd count the first is taken alone.
        var best = *column;
        var end = column + (rows * Row);
        column += (rows & 1) * Row;
        if (goal == Goal.Maximize)
        {
            for (; column < end; column += 2 * Row)
                best = T.Max(best, T.Max(column[0], column[Row]));
        }
        else
        {
            for (; column < end; column += 2 * Row)
                best = T.Min(best, T.Min(column[0], column[Row]));
        }

        return best;
    }

    /// <summary>Picks each trial's value from the row whose mask is set, and that row's constant.</summary>
    /// <param name="masks">A row for each constant. Each trial has one mask set.</param>
    /// <param name="rows">As many rows of values.</param>
    /// <param name="constants">A number for each row.</param>
    /// <param name="pickedValues">The row to fill with values.</param>
    /// <param name="pickedConstants">The row to fill with constants.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Gather(T* masks, T* rows, ReadOnlySpan<double> constants, T* pickedValues, T* pickedConstants)
    {
        // A row has an even count of registers, and taking two at a time halves the loops.
        for (nint i = 0; i < Row; i += 2)
        {
            T* mask = masks + i;
            T* row = rows + i;
            var value0 = row[0];
            var value1 = row[1];
            var constant0 = T.Of(constants[0]);
            var constant1 = constant0;
            for (var next = 1; next < constants.Length; next++)
            {
                mask += Row;
                row += Row;
                var constant = T.Of(constants[next]);
                value0 = T.Select(mask[0], row[0], value0);
                constant0 = T.Select(mask[0], constant, constant0);
                value1 = T.Select(mask[1], row[1], value1);
                constant1 = T.Select(mask[1], constant, constant1);
            }

            pickedValues[i] = value0;
            pickedValues[i + 1] = value1;
            pickedConstants[i] = constant0;
            pickedConstants[i + 1] = constant1;
        }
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
