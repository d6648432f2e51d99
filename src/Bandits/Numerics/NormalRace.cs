using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics.Integration;

namespace PsOrleans.Bandits;

/// <summary>The chance that each of some independent normals is the largest: ∫ fᵢ(x) Πⱼ Fⱼ(x) / Fᵢ(x) dx.</summary>
internal static class NormalRace
{
    // Beyond this many standard deviations lies a chance of 3e-7.
    private const double Reach = 5;
    private const int Nodes = 8;

    // A law this much narrower than the widest counts as a single value.
    private const double Narrowest = 1e-9;

    private static readonly GaussLegendreRule Rule = new(0, 1, Nodes);
    private static readonly Vector<double>[] Places = MemoryMarshal.Cast<double, Vector<double>>(Rule.Abscissas).ToArray();
    private static readonly Vector<double>[] Weights = MemoryMarshal.Cast<double, Vector<double>>(Rule.Weights).ToArray();

    /// <summary>
    /// Adds the entrants' chances, which sum to 1, to <paramref name="wins"/>. Equal single values share theirs.
    /// </summary>
    public static void AddWins(
        ReadOnlySpan<double> means, ReadOnlySpan<double> sds, ReadOnlySpan<int> entrants, Span<double> wins)
    {
        // The largest is all but surely above this, and the integral starts there.
        double start = double.NegativeInfinity, widest = 0;
        foreach (var i in entrants)
            (start, widest) = (Math.Max(start, means[i] - (Reach * sds[i])), Math.Max(widest, sds[i]));

        Span<Runner> field = stackalloc Runner[entrants.Length];
        Span<int> known = stackalloc int[entrants.Length];
        var (runners, ties) = (0, 0);
        foreach (var i in entrants)
        {
            var isKnown = sds[i] <= Narrowest * widest || means[i] - (Reach * sds[i]) == means[i];
            if (isKnown && means[i] >= start)
                known[ties++] = i;
            else if (!isKnown && means[i] + (Reach * sds[i]) > start)
                field[runners++] = new Runner { Index = i, Mean = means[i] - start, Sd = sds[i] };
        }

        field = field[..runners];
        var allBelow = ties > 0 ? 1.0 : 0;
        for (var j = 0; ties > 0 && j < runners; j++)
            allBelow *= Gaussian.Cdf(-field[j].Mean / field[j].Sd);

        var total = allBelow + Integrate(field);
        foreach (ref readonly var runner in field)
            wins[runner.Index] += Vector.Sum(runner.Wins) / total;
        foreach (var i in known[..ties])
            wins[i] += allBelow / total / ties;
    }

    // Every law lies within ten of its standard deviations of the start, so panels widen as the narrow laws are passed.
    // The largest of many is itself narrower than they are.
    private static double Integrate(Span<Runner> field)
    {
        var sdsPerPanel = field.Length <= 16 ? 2.5 : 1.25;
        for (var from = 0.0; ;)
        {
            var narrowest = double.PositiveInfinity;
            foreach (ref readonly var runner in field)
                narrowest = runner.Mean + (0.999 * Reach * runner.Sd) > from ? Math.Min(narrowest, runner.Sd) : narrowest;
            if (double.IsInfinity(narrowest))
                break;

            var width = sdsPerPanel * narrowest;
            for (var part = 0; part < Places.Length; part++)
                AddNodes(field, Vector.Create(from) + (width * Places[part]), width * Weights[part]);
            from += width;
        }

        var total = 0.0;
        foreach (ref readonly var runner in field)
            total += Vector.Sum(runner.Wins);
        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddNodes(Span<Runner> field, Vector<double> places, Vector<double> weights)
    {
        foreach (ref var runner in field)
        {
            var z = (places - Vector.Create(runner.Mean)) * (1 / runner.Sd);
            var size = new NativeLanes(Vector.MinNative(Vector.Abs(z), Vector.Create(30.0)));
            var tail = Unsafe.BitCast<NativeLanes, Vector<double>>(Gaussian.Tail(size, out var density));
            var below = Vector.ConditionalSelect(Vector.LessThan(z, Vector<double>.Zero), tail, Vector<double>.One - tail);
            runner.Hazard = Unsafe.BitCast<NativeLanes, Vector<double>>(density) / (below * runner.Sd);
            weights *= below;
        }

        foreach (ref var runner in field)
            runner.Wins += weights * runner.Hazard;
    }

    private struct Runner
    {
        public int Index;
        public double Mean;
        public double Sd;
        public Vector<double> Hazard;
        public Vector<double> Wins;
    }
}
