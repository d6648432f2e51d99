namespace PsOrleans.Bandits;

/// <summary>
/// Imagined futures of one modulated arm, each reduced to its backward message βⱼ ∝ P(that future | θ = θⱼ). Given the present
/// θ, a future does not depend on the history. So they are drawn once, some for each value, and a predictive draw then
/// costs one pass over the support however rare changes are.
/// </summary>
internal sealed class MessagePool
{
    /// <summary>The fewest messages for each value that a model may be left with.</summary>
    public const int Smallest = 64;

    private const int MostPerValue = 4096;
    private const int MostPerArm = 1 << 15;
    private const long MostDoublesPerModel = 1 << 25;

    private readonly double[] _values;
    private readonly double[] _messages;

    private MessagePool(Support support, double redraw, int? lookahead, int size)
    {
        (_values, Size) = (support.Values, size);
        _messages = new FutureSampler(support, redraw, size).Messages(lookahead);
        for (var value = 0; value < _values.Length; value++)
        {
            var sorted = Enumerable.Range(0, size).OrderBy(message => Mean(support.Weights, value, message));
            sorted.SelectMany(message => Message(value, message).ToArray()).ToArray().CopyTo(_messages, value * size * _values.Length);
        }
    }

    /// <summary>How many messages there are for each value.</summary>
    public int Size { get; }

    /// <summary>The most messages for each value that a model with supports of these sizes can afford.</summary>
    public static int Largest(IEnumerable<int> supports) =>
        (int)Math.Min(MostPerValue, MostDoublesPerModel / supports.Sum(values => (long)values * values));

    public static MessagePool For(Support support, double redraw, int? lookahead, int largest)
    {
        var values = support.Values.Length;
        var size = Math.Min(largest, MostPerArm / values);
        var key = (string.Join(' ', support.Atoms), redraw, lookahead, size);
        return Memo.Get(key, (long)size * values * values, () => new MessagePool(support, redraw, lookahead, size));
    }

    /// <summary>E[θ | history, future] = Σ bⱼβⱼθⱼ / Σ bⱼβⱼ, for one of the futures that followed a value.</summary>
    public double Mean(double[] belief, int value, int message)
    {
        var likelihoods = Message(value, message);
        var (values, sum, total) = (_values, 0.0, 0.0);
        for (var i = 0; i < likelihoods.Length; i++)
        {
            var weight = belief[i] * likelihoods[i];
            (sum, total) = (sum + (weight * values[i]), total + weight);
        }

        return total > 0 ? sum / total : values[value];
    }

    private ReadOnlySpan<double> Message(int value, int message) => _messages.AsSpan(((value * Size) + message) * _values.Length, _values.Length);
}
