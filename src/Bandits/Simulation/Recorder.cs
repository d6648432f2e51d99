using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PsOrleans.Bandits;

/// <summary>
/// Streams trials into a tally. It sums deviations from each value's first observation, which stays accurate at any
/// offset and gives a constant exactly no variance.
/// </summary>
internal sealed class Recorder
{
    private readonly (double Origin, double Sum, double Squares)[] _values;

    public Recorder(int length)
    {
        _values = new (double, double, double)[length];
        Array.Fill(_values, (double.NaN, 0, 0));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int index, double trial)
    {
        ref var value = ref _values[index];
        if (double.IsNaN(value.Origin))
            value.Origin = trial;
        var deviation = trial - value.Origin;
        value.Sum += deviation;
        value.Squares += deviation * deviation;
    }

    /// <summary>Adds several trials, with the same rounding as one by one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddInOrder(int index, ReadOnlySpan<double> trials)
    {
        var (origin, sum, squares) = _values[index];
        if (double.IsNaN(origin))
            origin = trials[0];
        foreach (var trial in trials)
        {
            var deviation = trial - origin;
            sum += deviation;
            squares += deviation * deviation;
        }

        _values[index] = (origin, sum, squares);
    }

    /// <summary>Adds several trials. The sums run in four lanes on every machine, so their rounding is the same.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int index, ReadOnlySpan<double> trials)
    {
        ref var value = ref _values[index];
        if (double.IsNaN(value.Origin))
            value.Origin = trials[0];

        Double4 origin = Vector256.Create(value.Origin);
        Double4 sum = default;
        Double4 squares = default;
        foreach (var vector in MemoryMarshal.Cast<double, Double4>(trials))
        {
            var deviation = vector - origin;
            sum += deviation;
            squares += deviation * deviation;
        }

        value.Sum += sum.Total();
        value.Squares += squares.Total();
        foreach (var trial in trials[(trials.Length & ~3)..])
            Add(index, trial);
    }

    public Tally ToTally(long trials)
    {
        var tally = new Tally(trials, new double[_values.Length], new double[_values.Length]);
        for (var i = 0; i < _values.Length; i++)
        {
            var (origin, sum, squares) = _values[i];
            tally.Means[i] = double.IsNaN(origin) ? 0 : origin + (sum / trials);
            tally.Squares[i] = Math.Max(0, squares - (sum * sum / trials));
        }

        return tally;
    }
}
