namespace PsOrleans.Bandits;

/// <summary>Plays every offered arm with the same probability, and learns nothing.</summary>
[Kind("random")]
public sealed record UniformRandom : Policy
{
    /// <inheritdoc/>
    protected internal override Agent Create(Setting setting) => new RandomAgent(setting.Model.ArmCount);

    private sealed class RandomAgent(int arms) : Agent(arms)
    {
        internal override bool Learns => false;

        internal override void GetProbabilities(int[]? offered, int draws, Span<double> probabilities)
        {
            offered ??= AllArms;
            foreach (var arm in offered)
                probabilities[arm] = 1.0 / offered.Length;
        }

        protected override void Reset()
        {
        }

        protected internal override int Choose(ReadOnlySpan<int> offered) => offered[Rng.Next(offered.Length)];

        protected internal override void Learn(int arm, double reward)
        {
        }
    }
}
