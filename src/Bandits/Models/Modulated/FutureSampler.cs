using MathNet.Numerics;

namespace PsOrleans.Bandits;

/// <summary>
/// Draws the messages of a <see cref="MessagePool"/>, from the far end of the future back to the present. The first 32
/// steps are exact. Later ones come in blocks, each a sixteenth as long as its distance, within which θ stays put; so the
/// work grows only with the logarithm of 1/q. Each choice is stratified over a value's messages, which cuts the pool's error.
/// </summary>
internal sealed class FutureSampler(Support support, double redraw, int size)
{
    private const int MaxFutureSteps = 1 << 26;
    private const double Negligible = 1e-100;

    // A block is this many times shorter than its distance from the present.
    private const int DistancePerBlockStep = 16;

    // After this many mean waits for a redraw, θ has been redrawn but for a probability of e⁻¹⁰.
    private const double RedrawWaits = 10;

    // Two values count as told apart once the logarithm of their rewards' Bhattacharyya overlap is this low.
    private const double SeparatedLogOverlap = -20;

    private readonly double[] _values = support.Values;
    private readonly double[] _prior = support.Weights;
    private readonly Rng _rng = new(0);

    /// <summary>The messages, value by value.</summary>
    public double[] Messages(int? lookahead)
    {
        List<int> blocks = [];
        for (int start = 0, end = Length(lookahead); start < end; start += blocks[^1])
            blocks.Add(Math.Clamp(start / DistancePerBlockStep, 1, end - start));

        var later = new double[size * _values.Length * _values.Length];
        var earlier = new double[size * _values.Length * _values.Length];
        Array.Fill(later, 1);
        for (var block = blocks.Count - 1; block >= 0; block--)
        {
            // The probability of a redraw between the middle of the block before and the middle of this one.
            var gap = block == 0 ? 1 : (blocks[block - 1] + blocks[block]) / 2.0;
            StepBack(later, earlier, new Block(_values, blocks[block]), gap == 1 ? redraw : 1 - Math.Pow(1 - redraw, gap));
            (later, earlier) = (earlier, later);
        }

        return later;
    }

    // The future stops mattering once θ has surely been redrawn, or once it has told even the two closest values apart.
    private int Length(int? lookahead)
    {
        var overlap = _values.Zip(_values.Skip(1), (a, b) => Math.Sqrt(a * b) + Math.Sqrt((1 - a) * (1 - b)))
            .DefaultIfEmpty()
            .Max();
        var useful = Math.Min(RedrawWaits / redraw, overlap < 1 ? SeparatedLogOverlap / Math.Log(overlap) : MaxFutureSteps);
        return (int)Math.Min(lookahead ?? int.MaxValue, Math.Clamp(Math.Ceiling(useful), 1, MaxFutureSteps));
    }

    private void StepBack(double[] later, double[] earlier, Block block, double hazard)
    {
        var width = _values.Length;
        for (var value = 0; value < width; value++)
        {
            var forChange = Strata();
            var forRewards = Strata();
            for (var message = 0; message < size; message++)
            {
                var changes = forChange[message] < hazard;
                var next = changes ? Discrete.Pick(_prior, forChange[message] / hazard) : value;
                var parentMessage = changes ? _rng.Next(size) : message;
                var parent = later.AsSpan(((next * size) + parentMessage) * width, width);
                var child = earlier.AsSpan(((value * size) + message) * width, width);
                Extend(parent, block.Likelihoods(next, forRewards[message]), hazard, child);
            }
        }
    }

    // βⱼ = (1 − q)·Lⱼβ′ⱼ + q·Σ πᵢLᵢβ′ᵢ, scaled so that the Lβ′ sum to 1.
    private void Extend(ReadOnlySpan<double> parent, ReadOnlySpan<double> likelihoods, double hazard, Span<double> message)
    {
        var prior = _prior;
        var total = 0.0;
        var redrawn = 0.0;
        for (var i = 0; i < message.Length; i++)
        {
            message[i] = parent[i] * likelihoods[i];
            total += message[i];
            redrawn += prior[i] * message[i];
        }

        var scale = (1 - hazard) / total;
        var shared = (hazard * redrawn / total) + Negligible;
        foreach (ref var likelihood in message)
            likelihood = (scale * likelihood) + shared;
    }

    // One uniform draw from each of a number of equal strata, in random order.
    private double[] Strata()
    {
        var draws = new double[size];
        var shift = _rng.NextDouble();
        for (var i = 0; i < size; i++)
        {
            var other = _rng.Next(i + 1);
            draws[i] = draws[other];
            draws[other] = (i + shift) / size;
        }

        return draws;
    }

    /// <summary>A run of steps at one θ, of which only the count of ones matters.</summary>
    private sealed class Block(double[] values, int steps)
    {
        // A binomial is tabulated this far to each side of its mean: a few counts, and this many standard deviations.
        private const double TailCounts = 10;
        private const double TailSds = 7;

        private readonly (int First, double[] Cumulative)[] _binomials = Array.ConvertAll(values, value =>
            Binomial(value, steps));
        private readonly Dictionary<int, double[]> _likelihoods = [];

        /// <summary>Each value's likelihood, up to a factor, for the count at this quantile under one of them.</summary>
        public double[] Likelihoods(int value, double quantile)
        {
            var (first, cumulative) = _binomials[value];
            var index = Array.BinarySearch(cumulative, quantile * cumulative[^1]);
            var ones = first + Math.Min(index < 0 ? ~index : index + 1, cumulative.Length - 1);
            if (!_likelihoods.TryGetValue(ones, out var likelihoods))
            {
                likelihoods = Likelihoods(ones);
                _likelihoods[ones] = likelihoods;
            }
            return likelihoods;
        }

        private static double LogLikelihood(double value, int ones, int steps) =>
            (ones > 0 ? ones * Math.Log(value) : 0) + (ones < steps ? (steps - ones) * Math.Log(1 - value) : 0);

        private static (int First, double[] Cumulative) Binomial(double value, int steps)
        {
            var halfWidth = TailCounts + (TailSds * Math.Sqrt(steps * value * (1 - value)));
            var first = (int)Math.Max(0, (steps * value) - halfWidth);
            var last = (int)Math.Min(steps, (steps * value) + halfWidth);
            var cumulative = new double[last - first + 1];
            var sum = 0.0;
            for (var ones = first; ones <= last; ones++)
            {
                sum += Math.Exp(SpecialFunctions.BinomialLn(steps, ones) + LogLikelihood(value, ones, steps));
                cumulative[ones - first] = sum;
            }

            return (first, cumulative);
        }

        private double[] Likelihoods(int ones)
        {
            var logs = Array.ConvertAll(values, value => LogLikelihood(value, ones, steps));
            var largest = logs.Max();
            return Array.ConvertAll(logs, log => Math.Exp(log - largest) is > Negligible and var likelihood ? likelihood : 0);
        }
    }
}
