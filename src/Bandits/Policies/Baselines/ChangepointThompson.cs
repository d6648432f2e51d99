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
        new RunsAgent(setting.Model.ArmCount, Hazard, ScaleFor(setting));

    private protected override Policy Tune(Tuning tuning, Field at)
    {
        at["hazard"].RequireBetween(Hazard, 0, 1);
        return this;
    }

    private sealed class RunsAgent(int arms, double hazard, Scale scale) : Agent(arms)
    {
        private const int MaxRuns = 64;

        // The longest run comes first.
        private readonly Counts[] _runs = [.. Enumerable.Range(0, MaxRuns).Select(_ => new Counts(arms))];
        private readonly double[] _weights = new double[MaxRuns];
        private readonly double[] _draws = new double[arms];
        private int _count;

        protected override void Reset()
        {
            _count = 1;
            _weights[0] = 1;
            _runs[0].Reset();
        }

        protected internal override int Choose(ReadOnlySpan<int> offered)
        {
            _runs[Discrete.Pick(_weights.AsSpan(0, _count), Rng.NextDouble())].Draw(Rng, offered, _draws);
            return Largest(_draws, offered);
        }

        protected internal override void Learn(int arm, double reward)
        {
            reward = scale.Of(reward);
            var weights = _weights.AsSpan(0, _count);
            var total = 0.0;
            for (var i = 0; i < weights.Length; i++)
            {
                var probability = (1 + _runs[i].Sums[arm]) / (2 + _runs[i].Plays[arm]);
                weights[i] *= (reward * probability) + ((1 - reward) * (1 - probability));
                total += weights[i];
                _runs[i].Add(arm, reward);
            }

            var kept = (1 - hazard) / total;
            foreach (ref var weight in weights)
                weight *= kept;
            if (_count == MaxRuns)
                MergeLeastLikely();
            _runs[_count].Reset();
            _weights[_count] = hazard;
            _count++;
        }

        private void MergeLeastLikely()
        {
            var least = 1;
            for (var i = 2; i < _count; i++)
                least = _weights[i] < _weights[least] ? i : least;
            _weights[least - 1] += _weights[least];

            var spare = _runs[least];
            _count--;
            Array.Copy(_runs, least + 1, _runs, least, _count - least);
            Array.Copy(_weights, least + 1, _weights, least, _count - least);
            _runs[_count] = spare;
        }
    }
}
