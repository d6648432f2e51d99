namespace PsOrleans.Bandits;

/// <summary>Plays every offered arm with the same probability, and learns nothing.</summary>
[Kind("random")]
public sealed record UniformRandom : Policy
{
    /// <inheritdoc/>
    protected internal override Agent Create(Setting setting) => new RandomAgent(setting.Model.ArmCount);

    private sealed class RandomAgent(int arms) : Agent(arms)
    {
        private readonly double _amongAll = 1.0 / arms;

        internal override double Probability(int arm, int[]? offered, int draws) => 1.0 / offered?.Length ?? _amongAll;

        protected override void Reset()
        {
        }

        protected internal override int Choose(ReadOnlySpan<int> offered) => offered[Rng.Next(offered.Length)];

        protected internal override void Learn(int arm, double reward)
        {
        }
    }
}
