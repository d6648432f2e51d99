namespace PsOrleans.Bandits;

/// <summary>Exponential weights (Exp3), restarted after every batch of steps.</summary>
[Kind("rexp3")]
public sealed record Rexp3 : Baseline
{
    /// <summary>Weights are scaled down by this before they can overflow, and none falls to 0.</summary>
    internal const double HugeWeight = 1e100;

    /// <summary>The steps between restarts, Δ. By default it is derived from how far the bandit's means move.</summary>
    public long? Batch { get; init; }

    /// <summary>η, the share of plays that is spread evenly.</summary>
    internal static double Mixing(int arms, long batch) => Math.Min(1, Math.Sqrt(arms * Math.Log(arms) / ((Math.E - 1) * batch)));

    /// <inheritdoc/>
    protected internal override Agent Create(Setting setting) =>
        new Exp3Agent(setting.Model.ArmCount, Batch!.Value, ScaleFor(setting));

    private protected override Policy Tune(Tuning tuning, Field at) => this with { Batch = tuning.Batch(Batch) };

    private sealed class Exp3Agent(int arms, long batch, RewardScale scale) : Agent(arms)
    {
        private readonly double _mixing = Mixing(arms, batch);
        private readonly double[] _weights = new double[arms];
        private readonly Queue<double> _deferred = new();
        private (int Count, double Weight)? _offer;
        private long _played;

        // A late reward is weighted by the probability that its arm had when it was played.
        internal override void Defer(int arm) => _deferred.Enqueue(TakeRelativeProbability(arm));

        internal override void LearnLate(int arm, double reward, ReadOnlySpan<double> features) =>
            Learn(arm, reward, _deferred.Dequeue());

        protected override void Reset()
        {
            Restart();
            _deferred.Clear();
        }

        protected internal override int Choose(ReadOnlySpan<int> offered)
        {
            var total = 0.0;
            foreach (var arm in offered)
                total += _weights[arm];
            _offer = (offered.Length, total);

            var left = Rng.NextDouble();
            foreach (var arm in offered)
            {
                left -= ProbabilityAmong(arm, offered.Length, total);
                if (left < 0)
                    return arm;
            }

            return offered[^1];
        }

        protected internal override void Learn(int arm, double reward) => Learn(arm, reward, TakeRelativeProbability(arm));

        private void Restart()
        {
            Array.Fill(_weights, 1);
            _played = 0;
            _offer = null;
        }

        /// <summary>The arm's probability in the latest choice, times the count of arms on offer.</summary>
        private double TakeRelativeProbability(int arm)
        {
            var (count, total) = _offer ?? (_weights.Length, _weights.Sum());
            _offer = null;
            return ProbabilityAmong(arm, count, total) * count;
        }

        private void Learn(int arm, double reward, double relativeProbability)
        {
            _weights[arm] *= Math.Exp(_mixing * scale.Of(reward) / relativeProbability);
            if (_weights[arm] > HugeWeight)
            {
                foreach (ref var weight in _weights.AsSpan())
                    weight = Math.Max(weight / HugeWeight, 1 / HugeWeight);
            }

            _played++;
            if (_played == batch)
                Restart();
        }

        private double ProbabilityAmong(int arm, int count, double total) =>
            ((1 - _mixing) * _weights[arm] / total) + (_mixing / count);
    }
}
