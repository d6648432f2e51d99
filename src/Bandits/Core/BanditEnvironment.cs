namespace PsOrleans.Bandits;

/// <summary>
/// Simulates a bandit: its arms' true mean rewards, which policies cannot see, and the rewards drawn from them.
/// </summary>
public abstract class BanditEnvironment
{
    private readonly double[] _means;
    private readonly int[] _arms;

    /// <summary>Creates an environment with the given number of arms.</summary>
    protected BanditEnvironment(int arms)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(arms);
        _means = new double[arms];
        _arms = [.. Enumerable.Range(0, arms)];
    }

    /// <summary>Each arm's true mean reward at this step, which <see cref="Start"/> and <see cref="Advance"/> set.</summary>
    public Span<double> Means => _means;

    /// <summary>The arms on offer at this step, in ascending order. There is at least one, and by default all.</summary>
    public virtual ReadOnlySpan<int> Offered => _arms;

    /// <summary>The arms' features at this step, a row for each, if they change from step to step. By default, none.</summary>
    public virtual ReadOnlySpan<double> Features => [];

    /// <summary>This step's named context, as a row of a <see cref="ContextTable"/>. By default, none.</summary>
    internal virtual ReadOnlySpan<double> Context => [];

    /// <summary>Begins a trial at its first step, forgetting any earlier trial.</summary>
    public abstract void Start(Rng rng);

    /// <summary>Moves to the next step.</summary>
    public abstract void Advance(Rng rng);

    /// <summary>
    /// Draws an arm's reward at this step, and changes nothing. Use <paramref name="rng"/> in the same way whichever arm is
    /// played, so that all policies see the same random numbers.
    /// </summary>
    public abstract double Reward(int arm, Rng rng);
}
