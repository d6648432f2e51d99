using System.Numerics;

namespace PsOrleans.Bandits;

/// <summary>
/// Sampled futures of one modulated arm, each reduced to its backward message βⱼ ∝ P(that future | θ = θⱼ). Given the present
/// θ, a future does not depend on the history. So they are drawn once, some for each value, and a predictive draw then
/// costs one pass over the support however rare changes are.
/// </summary>
internal sealed class MessagePool
{
    /// <summary>The fewest messages for each value that a model may be left with.</summary>
    public const int MinSize = 64;

    private const int MaxPerValue = 4096;
    private const int MaxPerArm = 1 << 15;
    private const long MaxDoublesPerModel = 1 << 25;

    // With two values, sorting orders the messages completely. Every eighth is then as good as all, and stays in the cache.
    private const int TwoValueStride = 8;

    // About this many messages estimate a variance. A value whose share of them is negligible gets none.
    private const int VarianceSamples = 256;
    private const double NegligibleSamples = 1e-3;

    private readonly Support _support;
    private readonly double[] _values;
    private readonly double[] _messages;

    private MessagePool(Support support, double redraw, int? lookahead, int size)
    {
        _support = support;
        _values = support.Values;
        Size = size;
        _messages = new FutureSampler(support, redraw, size).Messages(lookahead);

        var stride = _values.Length == 2 && size == MaxPerValue ? TwoValueStride : 1;
        _messages =
        [
            .. _values.SelectMany((_, value) => Enumerable.Range(0, size)
                .OrderBy(message => Mean(support.Weights, value, message))
                .Where((_, rank) => rank % stride == stride / 2)
                .SelectMany(message => Message(value, message).ToArray())),
        ];
        Size /= stride;
    }

    /// <summary>How many messages there are for each value: a power of two, up to 4,096.</summary>
    public int Size { get; }

    /// <summary>All the messages, value by value.</summary>
    public ReadOnlySpan<double> Messages => _messages;

    /// <summary>Gives the variance of <see cref="Mean"/>. It is prepared on first use, since draws do not need it.</summary>
    public FutureClusters Clusters => field ??= new FutureClusters(_support, _messages);

    /// <summary>The most messages for each value that a model with supports of these sizes can afford.</summary>
    public static int MaxSize(IEnumerable<int> supports) =>
        (int)Math.Min(MaxPerValue, MaxDoublesPerModel / supports.Sum(values => (long)values * values));

    public static MessagePool For(Support support, double redraw, int? lookahead, int largest)
    {
        var values = support.Values.Length;
        var affordable = (uint)Math.Min(largest, MaxPerArm / values);
        var size = (int)BitOperations.RoundUpToPowerOf2(affordable + 1) / 2;
        var key = (string.Join(' ', support.Atoms), redraw, lookahead, size);
        return SharedCache.Get(key, (long)size * values * values, () => new MessagePool(support, redraw, lookahead, size));
    }

    /// <summary>E[θ | history, future] = Σ bⱼβⱼθⱼ / Σ bⱼβⱼ, for one of the futures that followed a value.</summary>
    public double Mean(ReadOnlySpan<double> belief, int value, int message)
    {
        var likelihoods = Message(value, message);
        var values = _values;
        var sum = 0.0;
        var total = 0.0;
        for (var i = 0; i < likelihoods.Length; i++)
        {
            var weight = belief[i] * likelihoods[i];
            sum += weight * values[i];
            total += weight;
        }

        return total > 0 ? sum / total : values[value];
    }

    /// <summary>The variance of <see cref="Mean"/>, from evenly spaced messages, which sorting has stratified.</summary>
    public double SampledVariance(ReadOnlySpan<double> belief, double mean)
    {
        var variance = 0.0;
        for (var value = 0; value < belief.Length; value++)
        {
            var taken = (int)Math.Min(Size, Math.Ceiling((VarianceSamples * belief[value]) - NegligibleSamples));
            for (var i = 0; i < taken; i++)
            {
                var gap = Mean(belief, value, ((2 * i) + 1) * Size / (2 * taken)) - mean;
                variance += belief[value] * gap * gap / taken;
            }
        }

        return variance;
    }

    public ReadOnlySpan<double> Message(int value, int message) =>
        _messages.AsSpan(((value * Size) + message) * _values.Length, _values.Length);
}
