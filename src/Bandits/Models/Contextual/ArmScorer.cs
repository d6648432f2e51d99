using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>What is believed of one arm's score in one context.</summary>
internal struct ArmScore
{
    public double Mean;

    /// <summary>The variance of the weights that tell it from other arms.</summary>
    public double Variance;

    /// <summary>The part of that which future rewards will reveal.</summary>
    public double DurableVariance;

    /// <summary>The same, with each hypothesis's part multiplied by the share of it that one decision's drift takes away.</summary>
    public double FadingVariance;
}

/// <summary>The decisions to come, whose rewards will reveal some of what is unknown.</summary>
/// <param name="TimePerDecision">In the unit of the clock.</param>
/// <param name="Lookahead">How many count, or null for all.</param>
internal readonly record struct DecisionForecast(double TimePerDecision, int? Lookahead);

/// <summary>Scores the arms on offer. It changes no posterior.</summary>
internal sealed class ArmScorer(WeightGrid grid)
{
    private const float Tiny = 1e-20f;

    private readonly TermList _context = new(grid.Constants, isOfArms: false);
    private readonly TermList _arms = new(grid.Constants, isOfArms: true);
    private readonly List<(int Index, int End)> _armEnds = [];

    // What the context's term in hand shares with the arm's term at each position. Arms mostly have the same fields.
    private GroupView[] _groups = new GroupView[8];

    /// <summary>Sets the scores of the context's arms, by their indexes. Returns the part that they share and all include.</summary>
    public ScoreBelief Score(
        in ContextualState state, IPosteriorParts parts, double at, EncodedContext context, DecisionForecast forecast, Span<ArmScore> scores)
    {
        var crossedTerms = ReadTerms(parts, context, scores);
        var stretch = (float)state.Range.Stretch;
        var information = state.Information * stretch * stretch;
        var sharedMean = state.Level;
        var sharedVariance = 0.0;
        grid.Drift(forecast.TimePerDecision, out var kept, out var added);
        for (var i = 0; i < _context.Count; i++)
        {
            var term = _context.Terms[i] with { Value = stretch * _context.Terms[i].Value };
            var group = ViewOf(parts, term.Field, Term.Constant.Field);
            ref readonly var weight = ref ContextualTables.FindWeight(parts, Term.Combine(term.Key, Term.Constant.Key), group.Weights);
            Read(in weight, at, out var mean, out var variance);
            sharedMean += term.Value * (group.Posterior * mean).Sum();
            sharedVariance += term.Value * term.Value * (group.Posterior * variance).Sum();
            if (i >= crossedTerms)
                continue;

            // The term is expected to come as often as it has, in a future as long as the past.
            var frequency = (1 + (Unsafe.IsNullRef(in weight) ? 0 : weight.Uses)) / (1 + state.Plays);
            var decisions = Math.Min(1 + state.Plays, forecast.Lookahead ?? double.PositiveInfinity);
            var future = FuturePrecision(kept, added, (float)(information * frequency), (float)decisions);
            AddToArms(parts, at, term, future, fading: 1 - kept, scores);
        }

        foreach (var (index, _) in _armEnds)
            scores[index].Mean += sharedMean;
        return new ScoreBelief(sharedMean, sharedVariance);
    }

    /// <summary>
    /// The precision that future rewards give of a weight's present value, if each step gives so much of its value then. It is
    /// γ²/x with x as in <see cref="Ar1Parameters.FutureNoise"/>, and at most what all steps give of a weight that stands still.
    /// </summary>
    private static Single16 FuturePrecision(Single16 kept, Single16 added, float precisionPerStep, float steps)
    {
        // Here x and b are in units of a step's noise.
        var keptSquared = kept * kept;
        var drift = added * precisionPerStep;
        var b = drift + (1 - keptSquared);
        var x = (b + Single16.Sqrt(Single16.Fma(b, b, keptSquared * drift * 4))) * 0.5f;
        return Single16.Min(keptSquared / (x + Tiny), steps) * precisionPerStep;
    }

    /// <summary>Returns how many of the context's terms pair with the arms', which a slot's does not.</summary>
    private int ReadTerms(IPosteriorParts parts, EncodedContext context, Span<ArmScore> scores)
    {
        _context.Clear();
        _context.Add(Term.Constant);
        _context.Add(context.Values, parts);
        var crossedTerms = _context.Count;
        _context.AddSlot(context.Values);

        _arms.Clear();
        _armEnds.Clear();
        foreach (var arm in context.Arms)
        {
            var start = _arms.Count;
            _arms.Add(arm.Values, parts);
            _armEnds.Add((arm.Index, _arms.Count));
            scores[arm.Index] = default;
            if (_arms.Count - start > _groups.Length)
                _groups = new GroupView[2 * (_arms.Count - start)];
        }

        return crossedTerms;
    }

    private void AddToArms(IPosteriorParts parts, double at, Term term, Single16 future, Single16 fading, Span<ArmScore> scores)
    {
        var armTerms = _arms.Terms;
        var start = 0;
        var viewed = 0;
        foreach (var (index, end) in _armEnds)
        {
            Single16 means = default;
            Single16 variances = default;
            Single16 durables = default;
            for (var position = 0; position < end - start; position++)
            {
                var armTerm = armTerms[start + position];
                ref var group = ref _groups[position];
                if (position >= viewed || group.ArmField != armTerm.Field)
                    group = ViewOf(parts, term.Field, armTerm.Field);

                Read(in ContextualTables.FindWeight(parts, Term.Combine(term.Key, armTerm.Key), group.Weights), at, out var mean, out var variance);
                var value = term.Value * armTerm.Value;
                var part = group.Posterior * variance * (value * value);
                var revealed = variance * future;
                means = Single16.Fma(group.Posterior * mean, value, means);
                variances += part;
                durables = Single16.Fma(part, revealed / (revealed + 1), durables);
            }

            ref var score = ref scores[index];
            score.Mean += means.Sum();
            score.Variance += variances.Sum();
            score.DurableVariance += durables.Sum();
            score.FadingVariance += (durables * fading).Sum();
            viewed = Math.Max(viewed, end - start);
            start = end;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Read(ref readonly PairWeight weight, double at, out Single16 mean, out Single16 variance)
    {
        if (Unsafe.IsNullRef(in weight))
        {
            mean = default;
            variance = grid.Variance;
            return;
        }

        grid.Drift(at - weight.Time, out var kept, out var added);
        mean = kept * weight.Mean;
        variance = Single16.Fma(kept * kept, weight.Variance, added);
    }

    private GroupView ViewOf(IPosteriorParts parts, ulong field, ulong armField)
    {
        ref readonly var group = ref ContextualTables.Groups.Find(parts, Term.Combine(field, armField));
        return Unsafe.IsNullRef(in group) ? new(grid.Prior, armField, 0) : new(group.Posterior, armField, group.Weights);
    }

    private readonly record struct GroupView(Single16 Posterior, ulong ArmField, int Weights);
}
