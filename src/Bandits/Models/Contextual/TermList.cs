using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PsOrleans.Bandits;

/// <summary>
/// Turns values into terms. A category is an indicator. A number gives its z-score, and an indicator of its sign and of the bin
/// of its size's logarithm, which tells skewed values apart.
/// </summary>
/// <param name="constants">The tuning constants.</param>
/// <param name="isOfArms">Whether the values are arms' features, whose numbers are scaled apart from a context's.</param>
internal sealed class TermList(ContextualConstants constants, bool isOfArms)
{
    private readonly List<Term> _terms = [];

    public ReadOnlySpan<Term> Terms => CollectionsMarshal.AsSpan(_terms);

    public void Clear() => _terms.Clear();

    public void Add(Term term) => _terms.Add(term);

    /// <summary>Adds the terms of all values but a slot.</summary>
    /// <param name="values">A context's, or an arm's.</param>
    /// <param name="parts">The posterior.</param>
    /// <param name="learnedAt">When the numbers join their fields' scales, or null to change nothing.</param>
    public void Add(ReadOnlySpan<FieldValue> values, IPosteriorParts parts, double? learnedAt = null)
    {
        foreach (var value in values)
        {
            if (value.IsNumber)
                AddNumber(value, parts, learnedAt);
            else if (value.Field != FieldValue.SlotField)
                _terms.Add(Category(value));
        }
    }

    /// <summary>Adds the term of a slot that <see cref="SlotEffects"/> has no effect of its own for.</summary>
    public void AddSlot(ReadOnlySpan<FieldValue> values)
    {
        foreach (var value in values)
        {
            if (value.Field == FieldValue.SlotField && value.Value > SlotEffects.LastSlot)
                _terms.Add(Category(value));
        }
    }

    private static Term Category(FieldValue value) =>
        new(Term.FieldOf(value), Term.Combine(Term.FieldOf(value), BitConverter.DoubleToUInt64Bits(value.Value)), 1);

    private void AddNumber(FieldValue number, IPosteriorParts parts, double? learnedAt)
    {
        // A smaller z-score is rounding, or adds nothing to a score.
        const double MinScore = 1e-4;

        var field = Term.FieldOf(number);
        var scaleKey = Term.Combine(field, isOfArms ? 2u : 1u);
        ref readonly var known = ref ContextualTables.Numbers.Find(parts, scaleKey);
        var scale = Unsafe.IsNullRef(in known) ? default : known;
        var logSize = NumberScale.LogSize(number.Value);
        var score = scale.Score(number.Value);
        if (Math.Abs(score) > MinScore)
            _terms.Add(new Term(field, field, (float)score));

        // Zero has the bin 0, positive numbers have odd ones, and negative numbers the rest.
        var bin = 0L;
        if (logSize is not null)
            bin = (4 * (long)Math.Round(constants.BinsPerSd * scale.LogScore(logSize.Value))) + (number.Value > 0 ? 1 : 2);
        var binField = Term.BinFieldOf(number);
        _terms.Add(new Term(binField, Term.Combine(binField, (ulong)bin), 1));

        if (learnedAt is { } at)
        {
            ref var stored = ref ContextualTables.Numbers.FindOrAdd(parts, scaleKey, at);
            stored.Add(number.Value, logSize);
            stored.Time = Math.Max(stored.Time, at);
        }
    }
}
