using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PsOrleans.Bandits;

/// <summary>
/// A <see cref="MessagePool"/>'s futures, sorted into a few clusters of similar ones. A future's cluster carries nearly all of
/// its information, so the durable variance is a short sum over clusters. The sum is a little low, since it leaves out the
/// variance within clusters.
/// </summary>
internal sealed class FutureClusters
{
    private const int BaseClusters = 32;
    private const int ClustersPerValue = 2;

    // The clusters that are summed side by side, in four registers.
    private const int GroupSize = 16;

    // Futures are compared under the prior, with this much weight added evenly so that those which it hardly expects count too.
    private const double EvenShare = 0.01;

    // Futures that differ by less than this, in the squared units of θ, are alike.
    private const double NegligibleSpread = 1e-18;

    // Lets a cluster that cannot happen through without a branch.
    private const double Tiny = 1e-300;

    private readonly double[] _values;

    // P(cluster | θ), by group of clusters, then by value, then by cluster.
    private readonly double[] _likelihoods;

    /// <param name="support">The prior.</param>
    /// <param name="messages">Equally many futures for each value, each as its likelihood under every value.</param>
    public FutureClusters(Support support, ReadOnlySpan<double> messages)
    {
        var values = support.Values;
        _values = values;
        var weights = Array.ConvertAll(support.Weights, weight => weight + (EvenShare / values.Length));
        var futures = new SampledFuture[messages.Length / values.Length];
        for (var i = 0; i < futures.Length; i++)
            futures[i] = SampledFuture.Of(i, values, weights, messages.Slice(i * values.Length, values.Length));

        // The futures come from all values alike, so a value's share of a message weighs it as a sample of that value's futures.
        var clusters = Split(futures, BaseClusters + (ClustersPerValue * values.Length));
        var totals = new double[values.Length];
        var groups = (clusters.Count + GroupSize - 1) / GroupSize;
        _likelihoods = new double[groups * values.Length * GroupSize];
        foreach (var (index, cluster) in clusters.Index())
        {
            var (group, position) = Math.DivRem(index, GroupSize);
            foreach (var future in cluster)
            {
                for (var value = 0; value < values.Length; value++)
                {
                    var share = messages[(future.Index * values.Length) + value] / future.Total;
                    _likelihoods[(((group * values.Length) + value) * GroupSize) + position] += share;
                    totals[value] += share;
                }
            }
        }

        for (var i = 0; i < _likelihoods.Length; i++)
            _likelihoods[i] /= totals[i / GroupSize % values.Length];
    }

    /// <summary>Var E[θ | cluster] = Σ_c (Σⱼ bⱼL_cⱼ(θⱼ − mean))² / Σⱼ bⱼL_cⱼ, for a belief b with this mean.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe double Variance(ReadOnlySpan<double> belief, double mean)
    {
        Double4 variance = default;
        var values = _values.AsSpan(0, belief.Length);
        fixed (double* start = _likelihoods)
        {
            for (var next = (Double4*)start; next < start + _likelihoods.Length;)
            {
                Sums first = default;
                Sums second = default;
                Sums third = default;
                Sums fourth = default;
                for (var value = 0; value < belief.Length; value++, next += 4)
                {
                    var probability = VectorMath.Of(belief[value]);
                    var deviation = VectorMath.Of(belief[value] * (values[value] - mean));
                    first.Add(next[0], probability, deviation);
                    second.Add(next[1], probability, deviation);
                    third.Add(next[2], probability, deviation);
                    fourth.Add(next[3], probability, deviation);
                }

                variance += first.Term + second.Term + (third.Term + fourth.Term);
            }
        }

        return variance.Total();
    }

    // Keeps cutting the most varied cluster in two, at its average along the axis on which it varies more.
    private static List<SampledFuture[]> Split(SampledFuture[] futures, int wanted)
    {
        List<SampledFuture[]> uniform = [];
        var varied = new PriorityQueue<(SampledFuture[] Futures, Predicate<SampledFuture> IsLow), double>();
        Add(futures);
        while (varied.Count > 0 && uniform.Count + varied.Count < wanted)
        {
            var (cluster, isLow) = varied.Dequeue();
            Add(Array.FindAll(cluster, isLow));
            Add(Array.FindAll(cluster, future => !isLow(future)));
        }

        return [.. uniform, .. varied.UnorderedItems.Select(item => item.Element.Futures)];

        void Add(SampledFuture[] cluster)
        {
            var weight = cluster.Sum(future => future.Weight);
            double Sum(Func<SampledFuture, double> term) => cluster.Sum(future => future.Weight * term(future));
            var mean = Sum(future => future.Mean) / weight;
            var sd = Sum(future => future.Sd) / weight;
            var meanSpread = Sum(future => (future.Mean - mean) * (future.Mean - mean));
            var sdSpread = Sum(future => (future.Sd - sd) * (future.Sd - sd));
            Predicate<SampledFuture> isLow = meanSpread >= sdSpread ? future => future.Mean < mean : future => future.Sd < sd;
            if (meanSpread + sdSpread > NegligibleSpread * weight)
                varied.Enqueue((cluster, isLow), -(meanSpread + sdSpread));
            else
                uniform.Add(cluster);
        }
    }

    /// <summary>The two sums over the values, for four clusters.</summary>
    private struct Sums
    {
        private Double4 _probability;
        private Double4 _shift;

        public readonly Double4 Term => _shift * _shift / (_probability + Vector256.Create(Tiny));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Double4 likelihood, Double4 probability, Double4 deviation)
        {
            _probability = Vector256.FusedMultiplyAdd(likelihood, probability, _probability);
            _shift = Vector256.FusedMultiplyAdd(likelihood, deviation, _shift);
        }
    }

    /// <param name="Index">Its message's place.</param>
    /// <param name="Total">That message's sum.</param>
    /// <param name="Weight">How much it counts in the clustering.</param>
    /// <param name="Mean">The mean of θ given this future alone.</param>
    /// <param name="Sd">The standard deviation of the same.</param>
    private readonly record struct SampledFuture(int Index, double Total, double Weight, double Mean, double Sd)
    {
        public static SampledFuture Of(int index, double[] values, double[] weights, ReadOnlySpan<double> message)
        {
            var total = 0.0;
            var posterior = default(RunningMoments);
            for (var i = 0; i < values.Length; i++)
            {
                total += message[i];
                posterior = posterior.Merge(new RunningMoments(weights[i] * message[i], values[i], 0));
            }

            var sd = Math.Sqrt(posterior.Spread / posterior.Count);
            return new SampledFuture(index, total, posterior.Count / total, posterior.Mean, sd);
        }
    }
}
