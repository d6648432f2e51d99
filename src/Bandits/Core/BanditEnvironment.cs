namespace PsOrleans.Bandits;

/// <summary>Draws the truth for a simulation. Only it knows the arms' true means.</summary>
public abstract class BanditEnvironment
{
    private readonly double[] _means;
    private readonly int[] _arms;

    /// <summary>Makes an environment with so many arms.</summary>
    protected BanditEnvironment(int arms)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(arms);
        _means = new double[arms];
        _arms = [.. Enumerable.Range(0, arms)];
    }

    /// <summary>Each arm's true mean reward at this step, which <see cref="Start"/> and <see cref="Advance"/> set.</summary>
    public Span<double> Means => _means;

    /// <summary>The arms on offer at this step, in ascending order and never none. By default, all.</summary>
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
    /// Draws an arm's reward at this step, and changes nothing. Take the same draws from <paramref name="rng"/> for
    /// every arm, so that all policies meet the same luck.
    /// </summary>
    public abstract double Reward(int arm, Rng rng);
}
