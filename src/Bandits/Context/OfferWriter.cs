using System.Globalization;
using System.Runtime.InteropServices;

namespace PsOrleans.Bandits;

/// <summary>
/// Joins a row of a <see cref="ContextTable"/> to the arms on offer, as a belief that reads contexts takes them.
/// </summary>
internal sealed class OfferWriter(IReadOnlyList<string> arms)
{
    private readonly ContextWriter _writer = new();
    private readonly FieldValue[] _names = [.. arms.Select(FieldValue.OfArm)];

    // Where each arm's values stand in the row in hand. The range is empty for an arm that has no features there.
    private readonly Range[] _ranges = new Range[arms.Count];
    private readonly List<FieldValue> _featureFields = [];

    /// <summary>Returns an <see cref="EncodedContext"/>, which holds until the next call.</summary>
    /// <param name="row">The context's values, and the arms that have features.</param>
    /// <param name="offered">The arms to list.</param>
    /// <param name="slot">The place in a ranking, from 1.</param>
    /// <param name="features">Any dense features, a row for every arm. Each arm gets its row as a vector.</param>
    public ReadOnlySpan<double> Write(
        ReadOnlySpan<double> row, scoped ReadOnlySpan<int> offered, int slot = 1, ReadOnlySpan<double> features = default)
    {
        var context = new EncodedContext(row);
        _writer.Start(context.Values, slot);

        var end = 1 + context.Values.Length;
        foreach (var arm in context.Arms)
        {
            var start = end + 1;
            end = start + arm.Values.Length;
            _ranges[arm.Index] = start..end;
        }

        var items = MemoryMarshal.Cast<double, FieldValue>(row);
        var featureCount = features.Length / _names.Length;
        foreach (var arm in offered)
        {
            var values = items[_ranges[arm]];
            _writer.StartArm(arm, values.IsEmpty ? _names.AsSpan(arm, 1) : values);
            AddVector(features.Slice(arm * featureCount, featureCount));
        }

        foreach (var arm in context.Arms)
            _ranges[arm.Index] = default;
        return _writer.Written;
    }

    private void AddVector(ReadOnlySpan<double> features)
    {
        for (var i = 0; i < features.Length; i++)
        {
            if (i == _featureFields.Count)
                _featureFields.Add(FieldValue.OfNumber(string.Create(CultureInfo.InvariantCulture, $"features[{i}]"), 0));
            _writer.Add(_featureFields[i] with { Value = features[i] });
        }
    }
}
