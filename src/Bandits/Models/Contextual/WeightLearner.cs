using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PsOrleans.Bandits;

/// <summary>
/// Updates the weights of one play. Weights stay independent, so a play costs only its own pairs. They are copied out, worked on
/// and written back, since several short loops keep the processor busier than one long one.
/// </summary>
internal sealed class WeightLearner(WeightGrid grid)
{
    // For its rate of forgetting, a group's count of rewards is kept between these. So no hypothesis is ever ruled out.
    private const double MinUses = 10;
    private const double MaxUses = 1e6;

    // A group's mean square remembers about this many rewards.
    private const double EffectMemory = 1_000;

    private PlayedPair[] _pairs = [];
    private int _count;
    private double _at;

    private Span<PlayedPair> Pairs => _pairs.AsSpan(0, _count);

    public void Clear() => _count = 0;

    /// <summary>Adds the pairs of some context terms and some arm terms to the play.</summary>
    public void AddPairs(ReadOnlySpan<Term> context, ReadOnlySpan<Term> arm, double weightScale)
    {
        var needed = _count + (context.Length * arm.Length);
        if (needed > _pairs.Length)
            Array.Resize(ref _pairs, needed + (needed / 8));

        foreach (var left in context)
        {
            foreach (var right in arm)
            {
                ref var pair = ref _pairs[_count];
                _count++;
                pair.GroupKey = Term.Pair(left.Field, right.Field);
                pair.Key = Term.Pair(left.Key, right.Key);
                pair.IsOfArmAlone = Term.IsOfArmAlone(left.Field, right.Field);
                pair.Value = (float)weightScale * left.Value * right.Value;
            }
        }
    }

    /// <summary>Copies the weights from a posterior, for a play at this time.</summary>
    public void Read(IPosteriorParts parts, double at)
    {
        _at = at;
        var unknown = grid.PriorWeight(at);
        foreach (ref var pair in Pairs)
        {
            ref readonly var group = ref ContextualTables.Groups.Find(parts, pair.GroupKey);
            var isKnown = !Unsafe.IsNullRef(in group);
            pair.Posterior = isKnown ? group.Posterior : grid.Prior(pair.IsOfArmAlone);
            ref readonly var weight = ref ContextualTables.FindWeight(parts, pair.Key, isKnown ? group.Weights : 0);
            pair.Weight.CopyFrom(in Unsafe.IsNullRef(in weight) ? ref unknown : ref weight);
        }
    }

    /// <summary>What the weights add to the play's score. Call it before <see cref="Condition"/>.</summary>
    public ScoreBelief Predict()
    {
        var mean = 0.0;
        var variance = 0.0;
        foreach (ref var pair in Pairs)
        {
            pair.Predict(grid, _at);
            mean += pair.Mean;
            variance += pair.Variance;
        }

        return new ScoreBelief(mean, variance);
    }

    /// <param name="likelihood">The likelihood that the rewards give the play's score.</param>
    /// <param name="scoreVariance">The variance of that score.</param>
    /// <param name="count">How many rewards they are.</param>
    public void Condition(ScoreLikelihood likelihood, double scoreVariance, double count)
    {
        foreach (ref var pair in Pairs)
        {
            var others = double.MaxNative(0, scoreVariance - pair.Variance);
            var (gradient, precision) = likelihood.Marginal(others);
            var added = count > 1 ? likelihood.AddedPrecision(others, count) : precision;
            pair.Condition(_at, (float)gradient, (float)precision, (float)added);
        }

        var maxLogRatio = (float)grid.Constants.MaxLogLikelihoodRatio;
        foreach (ref var pair in Pairs)
            pair.FindLikelihood(maxLogRatio);
    }

    /// <summary>Stores the weights, and weighs each group's hypotheses by their likelihoods.</summary>
    public void Write(IPosteriorParts parts, double count)
    {
        var forgetting = grid.Constants.Forgetting * Math.Min(1, count);
        foreach (ref var pair in Pairs)
        {
            ref readonly var prior = ref grid.Prior(pair.IsOfArmAlone);
            ref var group = ref ContextualTables.Groups.FindOrAdd(parts, pair.GroupKey, _at);
            if (group.Uses == 0)
                group = new WeightGroup { Posterior = prior, Time = _at };
            group.Uses += count;
            group.Time = double.MaxNative(group.Time, _at);

            var effectShare = (float)double.MinNative(1, count / double.MinNative(group.Uses, EffectMemory));
            group.MeanSquare += ((pair.Mean * pair.Mean) - group.MeanSquare) * effectShare;

            // Several pairs of a play may have one group, so this starts from the stored posterior and not from the copy. A
            // weight's first reward is skipped, since it cannot tell the weight from noise. With ids that never repeat, the
            // approximation's errors would otherwise add up.
            var forgotten = (float)(forgetting / double.MinNative(group.Uses + MinUses, MaxUses));
            var posterior = pair.Weight.Uses == 0 && count <= 1 ? group.Posterior : group.Posterior * pair.Likelihood;
            group.Posterior = Single16.Fma(posterior, (1 - forgotten) / posterior.Sum(), prior * forgotten);

            pair.Weight.Uses += count;
            ContextualTables.FindOrAddWeight(parts, pair.Key, ref group, _at).CopyFrom(pair.Weight);
        }
    }

    /// <summary>Adds to each weight what it has absorbed of such slots' effects.</summary>
    public void AddAbsorbed(Double4 effects)
    {
        if (effects == Double4.Zero)
            return;
        foreach (ref var pair in Pairs)
            pair.Weight.AddAbsorbed(SlotEffects.ToSingle(effects));
    }

    /// <summary>How much of each slot's effect the weights have absorbed between them.</summary>
    public Double4 Absorbed()
    {
        var total = Vector128<float>.Zero;
        foreach (ref readonly var pair in Pairs)
            total += pair.Weight.Absorbed * (pair.Value * (1 - pair.Posterior[WeightGrid.ZeroLane]));
        return Vector256.WidenLower(total.ToVector256());
    }

    /// <summary>Lets each weight absorb slots' effects as it does a reward: by its variance, times this.</summary>
    public void Absorb(Double4 perVariance)
    {
        foreach (ref var pair in Pairs)
        {
            var isNotZero = (pair.Posterior * WeightGrid.IsNotZero).Sum();
            pair.Weight.Absorbed += SlotEffects.ToSingle(perVariance) * (pair.Variance / (pair.Value * isNotZero));
        }
    }
}
