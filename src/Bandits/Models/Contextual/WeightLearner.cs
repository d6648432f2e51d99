using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>
/// Updates the weights of one play. Each weight's 16 Kalman filters see the reward with that weight under their own hypothesis,
/// and with all other weights at their mixtures. Weights stay independent, so a play costs only its own pairs.
/// </summary>
internal sealed class WeightLearner(WeightGrid grid)
{
    // A group forgets as if it had had at least and at most so many rewards. So no hypothesis is ever ruled out.
    private const double MinUses = 10;
    private const double MaxUses = 1e6;

    // A group's mean square remembers about so many rewards.
    private const double EffectMemory = 1_000;

    private Pair[] _pairs = new Pair[64];
    private int _count;

    public void Clear() => _count = 0;

    /// <summary>Adds the pairs of some context terms and some arm terms to the play.</summary>
    public void AddPairs(ReadOnlySpan<Term> context, ReadOnlySpan<Term> arm, double stretch)
    {
        var needed = _count + (context.Length * arm.Length);
        if (needed > _pairs.Length)
            Array.Resize(ref _pairs, 2 * needed);

        foreach (var left in context)
        {
            foreach (var right in arm)
            {
                _pairs[_count++] = new Pair
                {
                    Group = Term.Combine(left.Field, right.Field),
                    Key = Term.Combine(left.Key, right.Key),
                    Value = (float)stretch * left.Value * right.Value,
                };
            }
        }
    }

    /// <summary>What the play's weights add to its score at a time. Call it before each <see cref="Learn"/>.</summary>
    public ScoreBelief Predict(IPosteriorParts parts, double at)
    {
        var totalMean = 0.0;
        var totalVariance = 0.0;
        foreach (ref var pair in _pairs.AsSpan(0, _count))
        {
            ref readonly var group = ref ContextualTables.Groups.Find(parts, pair.Group);
            var isKnown = !Unsafe.IsNullRef(in group);
            var posterior = isKnown ? group.Posterior : grid.Prior;
            ref readonly var weight = ref ContextualTables.FindWeight(parts, pair.Key, isKnown ? group.Weights : 0);
            Single16 mean = default;
            var variance = grid.Variance;
            if (!Unsafe.IsNullRef(in weight))
            {
                grid.Drift(at - weight.Time, out var kept, out var added);
                mean = kept * weight.Mean;
                variance = Single16.Fma(kept * kept, weight.Variance, added);
            }

            pair.Mean = pair.Value * (posterior * mean).Sum();
            pair.Variance = pair.Value * pair.Value * (posterior * variance).Sum();
            totalMean += pair.Mean;
            totalVariance += pair.Variance;
        }

        return new ScoreBelief(totalMean, totalVariance);
    }

    /// <param name="parts">The posterior.</param>
    /// <param name="at">The play's time.</param>
    /// <param name="evidence">What its rewards say of its score.</param>
    /// <param name="scoreVariance">The variance of that score.</param>
    /// <param name="count">How many rewards they are.</param>
    public void Learn(IPosteriorParts parts, double at, Evidence evidence, double scoreVariance, double count)
    {
        foreach (ref readonly var pair in _pairs.AsSpan(0, _count))
        {
            ref var group = ref ContextualTables.Groups.FindOrAdd(parts, pair.Group, at);
            if (group.Uses == 0)
                group = new WeightGroup { Posterior = grid.Prior, Time = at };
            ref var weight = ref ContextualTables.FindOrAddWeight(parts, pair.Key, ref group, at);
            if (weight.Uses == 0)
                weight = new PairWeight { Variance = grid.Variance, Time = at };

            var others = Math.Max(0, scoreVariance - pair.Variance);
            var own = evidence.Beside(others);

            // Rewards that came one by one would each have found the other weights better known.
            var precision = count > 1 ? evidence.Beside(others / count).Precision : own.Precision;
            var likelihood = Condition(ref weight, pair, at, own, (float)precision);
            weight.Uses += count;
            Reweigh(ref group, likelihood, count);
            group.MeanSquare += ((pair.Mean * pair.Mean) - group.MeanSquare) * (float)MemoryShare(count, group.Uses);
            group.Time = Math.Max(group.Time, at);
        }
    }

    private static double MemoryShare(double count, double uses) => Math.Min(1, count / Math.Min(uses, EffectMemory));

    /// <summary>
    /// With gradient g and precision τ, a part of the score that lies d from its mixture's mean with variance v has the
    /// likelihood exp((g²v + 2gd − τd²) / (2(1 + τv))) / √(1 + τv), which this returns up to a factor.
    /// </summary>
    private Single16 Condition(ref PairWeight weight, in Pair pair, double at, Evidence evidence, float variancePrecision)
    {
        var gradient = (float)evidence.Gradient;
        var precision = (float)evidence.Precision;
        var square = pair.Value * pair.Value;
        grid.Drift(at - weight.Time, out var kept, out var added);
        var mean = kept * weight.Mean;
        var variance = Single16.Fma(kept * kept, weight.Variance, added);

        var distance = Single16.Fma(mean, pair.Value, -pair.Mean);
        var partVariance = variance * square;
        var shrinkage = 1 / Single16.Fma(partVariance, precision, 1);
        var pull = Single16.Fma(distance, -precision, gradient);
        var varianceShrinkage = variancePrecision == precision ? shrinkage : 1 / Single16.Fma(partVariance, variancePrecision, 1);
        if (at >= weight.Time)
        {
            weight.Mean = Single16.Fma(variance * pair.Value, pull * shrinkage, mean);
            weight.Variance = variance * varianceShrinkage;
            weight.Time = at;
        }
        else
        {
            // The weight stays at its later time. Its covariance with what it was at the play is kept × its variance.
            weight.Mean = Single16.Fma(kept * weight.Variance * pair.Value, pull * shrinkage, weight.Mean);
            weight.Variance *= Single16.Fma(added, square * variancePrecision, 1) * varianceShrinkage;
        }

        var limit = (float)grid.Constants.MaxEvidence;
        var ofMixture = gradient * gradient * pair.Variance / (1 + (precision * pair.Variance));
        var twice = Single16.Fma(Single16.Fma(partVariance, gradient * gradient, distance * (pull + gradient)), shrinkage, -ofMixture);
        return (Single16.ExpM1(Single16.Max(Single16.Min(twice * 0.5f, limit), -limit)) + 1) * Single16.Sqrt(shrinkage);
    }

    private void Reweigh(ref WeightGroup group, Single16 likelihood, double count)
    {
        group.Uses += count;
        var forgotten = (float)(grid.Constants.Forgetting * Math.Min(1, count) / Math.Min(group.Uses + MinUses, MaxUses));
        var posterior = group.Posterior * likelihood;
        group.Posterior = Single16.Fma(posterior, (1 - forgotten) / posterior.Sum(), grid.Prior * forgotten);
    }

    /// <summary>A weight of the play, what multiplies it, and the mean and variance of their product.</summary>
    private struct Pair
    {
        public ulong Group;
        public ulong Key;
        public float Value;
        public float Mean;
        public float Variance;
    }
}
