using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics.Integration;

namespace PsOrleans.Bandits;

/// <summary>The probability that each of some independent normals is the largest: ∫ fᵢ(x) Πⱼ Fⱼ(x) / Fᵢ(x) dx.</summary>
internal static class NormalArgmax
{
    // Beyond this many standard deviations lies a probability of 3e-7.
    private const double TailSds = 5;
    private const int Nodes = 8;

    // A tail that ends just past a panel, as by rounding, does not get a panel of its own.
    private const double AlmostAll = 0.999;

    // A panel's width, in standard deviations. The largest of many normals is narrower than they are, and needs finer panels.
    private const double PanelSds = 2.5;
    private const double FinePanelSds = 1.25;
    private const int MaxArmsForWidePanels = 16;

    // A distribution this much narrower than the widest counts as having no variance.
    private const double Narrowest = 1e-9;

    private static readonly GaussLegendreRule Rule = new(0, 1, Nodes);
    private static readonly Vector<double>[] Abscissas = MemoryMarshal.Cast<double, Vector<double>>(Rule.Abscissas).ToArray();
    private static readonly Vector<double>[] Weights = MemoryMarshal.Cast<double, Vector<double>>(Rule.Weights).ToArray();

    /// <summary>
    /// Adds the arms' probabilities, which sum to 1, to <paramref name="probabilities"/>. Arms with the same mean and no variance
    /// share theirs equally.
    /// </summary>
    public static void AddProbabilities(
        ReadOnlySpan<double> means, ReadOnlySpan<double> sds, ReadOnlySpan<int> arms, Span<double> probabilities)
    {
        // The maximum is almost surely above this, so the integral starts there.
        double start = double.NegativeInfinity;
        double widest = 0;
        foreach (var i in arms)
        {
            start = Math.Max(start, means[i] - (TailSds * sds[i]));
            widest = Math.Max(widest, sds[i]);
        }

        Span<Candidate> candidates = stackalloc Candidate[arms.Length];
        Span<int> known = stackalloc int[arms.Length];
        var count = 0;
        var ties = 0;
        foreach (var i in arms)
        {
            var isKnown = sds[i] <= Narrowest * widest || means[i] - (TailSds * sds[i]) == means[i];
            if (isKnown && means[i] >= start)
            {
                known[ties] = i;
                ties++;
            }
            else if (!isKnown && means[i] + (TailSds * sds[i]) > start)
            {
                candidates[count] = new Candidate { Index = i, Mean = means[i] - start, Sd = sds[i] };
                count++;
            }
        }

        candidates = candidates[..count];
        var allBelow = ties > 0 ? ProbabilityAllBelowStart(candidates) : 0;
        var total = allBelow + Integrate(candidates);
        foreach (ref readonly var candidate in candidates)
            probabilities[candidate.Index] += Vector.Sum(candidate.Probability) / total;
        foreach (var i in known[..ties])
            probabilities[i] += allBelow / total / ties;
    }

    private static double ProbabilityAllBelowStart(ReadOnlySpan<Candidate> candidates)
    {
        var probability = 1.0;
        foreach (ref readonly var candidate in candidates)
            probability *= Gaussian.Cdf(-candidate.Mean / candidate.Sd);
        return probability;
    }

    // Every distribution lies within ten of its standard deviations of the start, so panels widen as the narrow distributions are
    // passed.
    private static double Integrate(Span<Candidate> candidates)
    {
        var sdsPerPanel = candidates.Length <= MaxArmsForWidePanels ? PanelSds : FinePanelSds;
        for (var from = 0.0; ;)
        {
            var narrowest = double.PositiveInfinity;
            foreach (ref readonly var candidate in candidates)
            {
                if (candidate.Mean + (AlmostAll * TailSds * candidate.Sd) > from)
                    narrowest = Math.Min(narrowest, candidate.Sd);
            }
            if (double.IsInfinity(narrowest))
                break;

            var width = sdsPerPanel * narrowest;
            for (var part = 0; part < Abscissas.Length; part++)
                AddNodes(candidates, Vector.Create(from) + (width * Abscissas[part]), width * Weights[part]);
            from += width;
        }

        var total = 0.0;
        foreach (ref readonly var candidate in candidates)
            total += Vector.Sum(candidate.Probability);
        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddNodes(Span<Candidate> candidates, Vector<double> points, Vector<double> weights)
    {
        foreach (ref var candidate in candidates)
        {
            var z = (points - Vector.Create(candidate.Mean)) * (1 / candidate.Sd);
            var size = new NativeLanes(Vector.MinNative(Vector.Abs(z), Vector.Create(Gaussian.MaxTailArgument)));
            var tail = Unsafe.BitCast<NativeLanes, Vector<double>>(Gaussian.Tail(size, out var density));
            var below = Vector.ConditionalSelect(Vector.LessThan(z, Vector<double>.Zero), tail, Vector<double>.One - tail);
            candidate.Hazard = Unsafe.BitCast<NativeLanes, Vector<double>>(density) / (below * candidate.Sd);
            weights *= below;
        }

        foreach (ref var candidate in candidates)
            candidate.Probability += weights * candidate.Hazard;
    }

    private struct Candidate
    {
        public int Index;
        public double Mean;
        public double Sd;
        public Vector<double> Hazard;
        public Vector<double> Probability;
    }
}
