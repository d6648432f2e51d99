using System.Runtime.InteropServices;

namespace PsOrleans.Bandits;

/// <summary>
/// Draws how long ago all arms last changed, from a posterior over that run length, and then does Thompson sampling on that
/// run's counts. It keeps 64 run lengths: the least likely is merged into the next longer one.
/// </summary>
[Kind("changepoint-ts")]
public sealed record ChangepointThompson : Baseline
{
    /// <summary>The probability that a step changes every arm.</summary>
    public required double Hazard { get; init; }

    /// <inheritdoc/>
    protected internal override Agent Create(Setting setting) =>
        new RunLengthAgent(setting.Model.ArmCount, Hazard, ScaleFor(setting));

    private protected override Policy Tune(Tuning tuning, Field at)
    {
        at["hazard"].RequireBetween(Hazard, 0, 1);
        return this;
    }

    private sealed class RunLengthAgent(int arms, double hazard, RewardScale scale) : Agent(arms)
    {
        private const int MaxRuns = 64;

        // Each arm's counts in every slot. A run keeps its slot, so that the counts never move.
        private readonly double[] _plays = new double[arms * MaxRuns];
        private readonly double[] _sums = new double[arms * MaxRuns];
        private readonly double[] _likelihoods = new double[MaxRuns];

        // By run, the longest first.
        private readonly int[] _slots = [.. Enumerable.Range(0, MaxRuns)];
        private readonly double[] _weights = new double[MaxRuns];
        private readonly double[] _draws = new double[arms];
        private int _count;

        protected override void Reset()
        {
            _count = 0;
            AddRun(weight: 1);
        }

        protected internal override int Choose(ReadOnlySpan<int> offered)
        {
            var slot = _slots[Discrete.Pick(_weights.AsSpan(0, _count), Rng.NextDouble())];
            ArmCounts.Draw(_plays.AsSpan(slot), _sums.AsSpan(slot), stride: MaxRuns, Rng, offered, _draws);
            return Largest(_draws, offered);
        }

        protected internal override void Learn(int arm, double reward)
        {
            AddReward(arm, scale.Of(reward));
            var weights = _weights.AsSpan(0, _count);
            var slots = _slots.AsSpan(0, _count);
            var likelihoods = _likelihoods;
            var total = 0.0;
            for (var i = 0; i < weights.Length; i++)
            {
                weights[i] *= likelihoods[slots[i]];
                total += weights[i];
            }

            var kept = (1 - hazard) / total;
            foreach (ref var vector in AsVectors(_weights, 0))
                vector *= kept;
            if (_count == MaxRuns)
                MergeLeastLikely();
            AddRun(hazard);
        }

        private static Span<Double4> AsVectors(double[] values, int arm) =>
            MemoryMarshal.Cast<double, Double4>(values.AsSpan(arm * MaxRuns, MaxRuns));

        // Finds the reward's likelihood in every slot, and then adds it to their counts.
        private void AddReward(int arm, double reward)
        {
            var plays = AsVectors(_plays, arm);
            var sums = AsVectors(_sums, arm);
            var likelihoods = AsVectors(_likelihoods, 0);
            for (var i = 0; i < likelihoods.Length; i++)
            {
                var probability = (Double4.One + sums[i]) / (VectorMath.Of(2) + plays[i]);
                likelihoods[i] = (reward * probability) + ((1 - reward) * (Double4.One - probability));
                plays[i] += Double4.One;
                sums[i] += VectorMath.Of(reward);
            }
        }

        private void AddRun(double weight)
        {
            for (var at = _slots[_count]; at < _plays.Length; at += MaxRuns)
            {
                _plays[at] = 0;
                _sums[at] = 0;
            }

            _weights[_count] = weight;
            _count++;
        }

        private void MergeLeastLikely()
        {
            var candidates = _weights.AsSpan(1);
            var lowest = double.PositiveInfinity;
            foreach (var weight in candidates)
                lowest = double.MinNative(lowest, weight);

            // Searching for its bits is vectorised, and searching for a double is not.
            var least = 1 + MemoryMarshal.Cast<double, long>(candidates).IndexOf(BitConverter.DoubleToInt64Bits(lowest));
            _weights[least - 1] += _weights[least];

            var spare = _slots[least];
            _count--;
            Array.Copy(_slots, least + 1, _slots, least, _count - least);
            Array.Copy(_weights, least + 1, _weights, least, _count - least);
            _slots[_count] = spare;
        }
    }
}
