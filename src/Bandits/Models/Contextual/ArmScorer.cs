using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PsOrleans.Bandits;

/// <summary>The decisions to come, whose rewards will reveal some of what is unknown.</summary>
/// <param name="TimePerDecision">In the unit of the clock.</param>
/// <param name="Lookahead">How many count, or null for all.</param>
internal readonly record struct DecisionForecast(double TimePerDecision, int? Lookahead);

/// <summary>
/// Scores the arms on offer, and changes no posterior. Each arm term is combined with the context once, however many arms have
/// it. Weights are first all found and then worked on, since two short loops keep the processor busier than one long one.
/// </summary>
internal sealed class ArmScorer(WeightGrid grid)
{
    private const float Tiny = 1e-20f;

    // A value that was never seen, such as a new id, is expected to recur this many times.
    private const double UnseenUses = 0.1;

    private readonly TermList _contextTerms = new(grid.Constants, isOfArms: false);
    private readonly TermList _armTerms = new(grid.Constants, isOfArms: true);
    private readonly List<ArmTerm> _allArmTerms = [];
    private readonly EntryLocation<PairWeight> _unknown = new(new double[EntryLocation<PairWeight>.Length], start: 0);
    private Pair[] _pairs = [];

    /// <summary>Sets the scores of the context's arms, by their indexes. Returns the part of them that they share.</summary>
    public ScoreBelief Score(
        in ContextualState state,
        IPosteriorParts parts,
        double at,
        EncodedContext context,
        DecisionForecast forecast,
        Span<ArmScore> scores)
    {
        var weightScale = state.Rewards.Range.WeightScale;
        var plays = 1 + state.Rewards.Plays;
        var hasSlots = state.Slots.Mean != Double4.Zero;
        var pairs = ReadContext(parts, context, (float)weightScale, out var crossed);
        ReadGroups(pairs, parts, Term.Constant.Field);
        _unknown.Entry.CopyFrom(grid.PriorWeight(at));
        FindWeights(pairs, parts, Term.Constant.Key);
        var shared = ScoreOfTerm(pairs, at, driftShare: 0, state.Slots.SingleMean);

        // A term is expected to come as often as it has, in a future as long as the past.
        pairs = pairs[..crossed];
        grid.Drift(forecast.TimePerDecision, out var kept, out var added);
        var information = state.Rewards.Information * weightScale * weightScale / plays;
        var decisions = (float)Math.Min(plays, forecast.Lookahead ?? double.PositiveInfinity);
        foreach (ref var pair in pairs)
        {
            var precisionPerStep = (float)(information * (UnseenUses + pair.Weight.Entry.Uses));
            pair.FuturePrecision = FuturePrecision(kept, added, precisionPerStep, decisions);
        }

        var driftShare = 1 - kept;
        var start = new ArmScore { Mean = state.LevelIn(context.Values) + shared.Mean };
        var previous = Term.Constant;
        var unit = default(ArmScore);
        foreach (var (term, arm) in ReadArms(parts, context, start, scores))
        {
            if (term.Field != previous.Field)
                ReadGroups(pairs, parts, term.Field);
            if (term.Key != previous.Key)
            {
                FindWeights(pairs, parts, term.Key);
                unit = ScoreOfTerm(pairs, at, driftShare, state.Slots.SingleMean);
            }

            scores[arm].Add(unit, term.Value);
            previous = term;
        }

        if (hasSlots)
            AddSlotVariances(state.Slots, context, scores);
        return new ScoreBelief(start.Mean, shared.Variance);
    }

    /// <summary>
    /// An arm that was always in one slot cannot be told from that slot's effect. The added variance gets it tried in others.
    /// </summary>
    private static void AddSlotVariances(in SlotEffects slots, EncodedContext context, Span<ArmScore> scores)
    {
        foreach (var arm in context.Arms)
        {
            var variance = slots.VarianceOf(scores[arm.Index].Absorbed);
            scores[arm.Index].Variance += variance;
            scores[arm.Index].DurableVariance += variance;
        }
    }

    /// <summary>
    /// The precision that future rewards give of a weight's present value, given the precision that each step gives of its value
    /// at that step. It is γ²/x with x as in <see cref="Ar1Parameters.FutureNoise"/>, and at most what all steps give of a weight
    /// with no drift.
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

    /// <summary>
    /// Returns a pair for each term. The first <paramref name="crossed"/> are crossed with the arms' terms. A slot's term is not.
    /// </summary>
    private Span<Pair> ReadContext(IPosteriorParts parts, EncodedContext context, float weightScale, out int crossed)
    {
        _contextTerms.Clear();
        _contextTerms.Add(Term.Constant);
        _contextTerms.Add(context.Values, parts);
        crossed = _contextTerms.Terms.Length;
        _contextTerms.AddSlot(context.Values);

        var terms = _contextTerms.Terms;
        if (terms.Length > _pairs.Length)
            _pairs = new Pair[2 * terms.Length];
        for (var i = 0; i < terms.Length; i++)
            _pairs[i].Term = terms[i] with { Value = weightScale * terms[i].Value };
        return _pairs.AsSpan(0, terms.Length);
    }

    /// <summary>Gives the arms a score to start from, and returns their terms sorted so that equal ones are adjacent.</summary>
    private Span<ArmTerm> ReadArms(IPosteriorParts parts, EncodedContext context, ArmScore start, Span<ArmScore> scores)
    {
        _allArmTerms.Clear();
        foreach (var arm in context.Arms)
        {
            scores[arm.Index] = start;
            _armTerms.Clear();
            _armTerms.Add(arm.Values, parts);
            foreach (var term in _armTerms.Terms)
                _allArmTerms.Add(new ArmTerm(term, arm.Index));
        }

        _allArmTerms.Sort();
        return CollectionsMarshal.AsSpan(_allArmTerms);
    }

    private void ReadGroups(Span<Pair> pairs, IPosteriorParts parts, ulong armField)
    {
        foreach (ref var pair in pairs)
        {
            ref readonly var group = ref ContextualTables.Groups.Find(parts, Term.Pair(pair.Term.Field, armField));
            var isKnown = !Unsafe.IsNullRef(in group);
            pair.Posterior = isKnown ? group.Posterior : grid.Prior(Term.IsOfArmAlone(pair.Term.Field, armField));
            pair.GroupWeights = isKnown ? group.Weights : 0;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void FindWeights(Span<Pair> pairs, IPosteriorParts parts, ulong armKey)
    {
        foreach (ref var pair in pairs)
        {
            if (!ContextualTables.TryLocateWeight(parts, Term.Pair(pair.Term.Key, armKey), pair.GroupWeights, ref pair.Weight))
                pair.Weight = _unknown;
        }
    }

    /// <summary>What an arm's term with the value 1 adds to its score.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private ArmScore ScoreOfTerm(Span<Pair> pairs, double at, in Single16 driftShare, Vector128<float> slotEffects)
    {
        Single16 means = default;
        Single16 variances = default;
        Single16 durables = default;
        var absorbed = Vector128<float>.Zero;
        var hasSlots = slotEffects != Vector128<float>.Zero;
        foreach (ref var pair in pairs)
        {
            ref readonly var weight = ref pair.Weight.Entry;
            var mean = weight.Mean;
            if (hasSlots)
            {
                mean = Single16.Fma(WeightGrid.IsNotZero, -Single16.Sum(weight.Absorbed * slotEffects), mean);
                absorbed += weight.Absorbed * (pair.Term.Value * (1 - pair.Posterior[WeightGrid.ZeroLane]));
            }

            grid.Drift(at - weight.Time, out var kept, out var added);
            var variance = Single16.Fma(kept * kept, weight.Variance, added);
            var share = pair.Posterior * pair.Term.Value;
            var part = share * pair.Term.Value * variance;
            var revealed = variance * pair.FuturePrecision;
            means = Single16.Fma(share * mean, kept, means);
            variances += part;
            durables = Single16.Fma(part, revealed / (revealed + 1), durables);
        }

        return new ArmScore
        {
            Mean = means.Sum(),
            Variance = variances.Sum(),
            DurableVariance = durables.Sum(),
            DriftVariance = (durables * driftShare).Sum(),
            Absorbed = Vector256.WidenLower(absorbed.ToVector256()),
        };
    }

    /// <summary>A term of the context, with its group and its weight for the current arm term.</summary>
    private struct Pair
    {
        public Single16 Posterior;
        public Single16 FuturePrecision;
        public EntryLocation<PairWeight> Weight;
        public Term Term;
        public int GroupWeights;
    }

    private readonly record struct ArmTerm(Term Term, int Arm) : IComparable<ArmTerm>
    {
        public int CompareTo(ArmTerm other) =>
            Term.Field == other.Term.Field ? Term.Key.CompareTo(other.Term.Key) : Term.Field.CompareTo(other.Term.Field);
    }
}
