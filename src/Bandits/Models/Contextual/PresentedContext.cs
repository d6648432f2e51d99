using System.Runtime.InteropServices;

namespace PsOrleans.Bandits;

/// <summary>The context that a <see cref="ContextualBelief"/> was last given, completed from its model's arms.</summary>
/// <param name="arms">How many arms the belief has.</param>
/// <param name="listed">Each arm's name and listed features, or null if all contexts name their arms.</param>
internal sealed class PresentedContext(int arms, IReadOnlyList<FieldValue[]>? listed)
{
    // Fields are hashes of 52 bits. Another model's features are almost never whole numbers of this size.
    private const double MinHash = 1 << 16;

    private readonly ContextWriter _decision = new();
    private ContextWriter? _play;

    /// <summary>The context, with the arms on offer.</summary>
    public ReadOnlySpan<double> Decision
    {
        get
        {
            if (_decision.Written.IsEmpty)
                Write(default);
            return _decision.Written;
        }
    }

    /// <summary>Takes an <see cref="EncodedContext"/>. One with no arms offers all. Any other numbers are ignored.</summary>
    public void Set(ReadOnlySpan<double> numbers) => Write(IsEncodedContext(numbers) ? new EncodedContext(numbers) : default);

    /// <summary>The context with one arm, which need not be on offer. It holds until the next call.</summary>
    public ReadOnlySpan<double> PlayOf(int arm)
    {
        var decision = new EncodedContext(Decision);
        var values = decision.ValuesOfArm(arm);
        _play ??= new ContextWriter();
        return _play.WritePlay(decision.Values, values.IsEmpty ? Listed(arm) : values);
    }

    private FieldValue[] Listed(int arm) => listed?[arm] ?? [FieldValue.OfArm(Arm.DefaultName(arm))];

    private void Write(EncodedContext context)
    {
        _decision.Start(context.Values);
        var hasArms = false;
        foreach (var arm in context.Arms)
        {
            var isNameAlone = listed is not null && arm.Values is [var name] && name == listed[arm.Index][0];
            _decision.StartArm(arm.Index, isNameAlone ? Listed(arm.Index) : arm.Values);
            hasArms = true;
        }

        if (hasArms)
            return;

        for (var arm = 0; arm < arms; arm++)
            _decision.StartArm(arm, Listed(arm));
    }

    private bool IsEncodedContext(ReadOnlySpan<double> numbers)
    {
        var items = MemoryMarshal.Cast<double, FieldValue>(numbers);
        for (var isFirst = true; !items.IsEmpty; isFirst = false)
        {
            var (index, count) = items[0];
            var hasIndex = isFirst ? index == EncodedContext.ContextIndex : double.IsInteger(index) && index >= 0 && index < arms;
            if (!hasIndex || !double.IsInteger(count) || count < (isFirst ? 0 : 1) || count >= items.Length)
                return false;

            foreach (var value in items.Slice(1, (int)count))
            {
                if (!double.IsInteger(value.Field) || Math.Abs(value.Field) < MinHash || !double.IsFinite(value.Value))
                    return false;
            }

            items = items[(1 + (int)count)..];
        }

        return numbers.Length % 2 == 0;
    }
}
