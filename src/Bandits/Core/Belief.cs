namespace PsOrleans.Bandits;

/// <summary>A posterior over the arms' current mean rewards. It is not safe for use by several threads at once.</summary>
public abstract class Belief
{
    /// <summary>Creates a belief about the given number of arms.</summary>
    protected Belief(int arms)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(arms);
        ArmCount = arms;
    }

    /// <summary>How many arms there are.</summary>
    public int ArmCount { get; }

    /// <summary>Whether one arm's rewards say nothing about the others. By default, true.</summary>
    public virtual bool ArmsAreIndependent => true;

    /// <summary>
    /// The probability with which a policy should play at random, in case the belief is wrong.
    /// </summary>
    internal virtual double ExplorationRate => 0;

    /// <summary>Whether <see cref="Present"/> takes an <see cref="EncodedContext"/>, and not dense features.</summary>
    internal virtual bool ReadsContext => false;

    /// <summary>The posterior mean of an arm's current mean reward.</summary>
    public abstract double Mean(int arm);

    /// <summary>The posterior variance of an arm's current mean reward.</summary>
    public abstract double Variance(int arm);

    /// <summary>
    /// The part of <see cref="Variance"/> that future rewards can still reveal. The rest drifts away before it can be learned, so
    /// it is not worth exploring.
    /// </summary>
    public abstract double DurableVariance(int arm);

    /// <summary>The expected variance of an arm's reward around its current mean.</summary>
    public abstract double NoiseVariance(int arm);

    /// <summary>
    /// For how many steps information about an arm stays useful: 1/(1 − γ) for an AR(1) arm. By default, infinity.
    /// </summary>
    public virtual double Lifetime(int arm) => double.PositiveInfinity;

    /// <summary>Draws every arm's current mean reward, as Thompson sampling does. By default, from independent normals.</summary>
    public virtual void Draw(Rng rng, Span<double> draws)
    {
        ArgumentNullException.ThrowIfNull(rng);
        for (var arm = 0; arm < ArmCount; arm++)
            draws[arm] = Mean(arm) + (Math.Sqrt(Variance(arm)) * rng.NextNormal());
    }

    /// <summary>
    /// Draws every arm's score for predictive sampling: the estimate of its current mean that a sampled sequence of future
    /// rewards would give. By default, from independent normals with the <see cref="DurableVariance"/>.
    /// </summary>
    public virtual void DrawDurable(Rng rng, Span<double> draws)
    {
        ArgumentNullException.ThrowIfNull(rng);
        for (var arm = 0; arm < ArmCount; arm++)
            draws[arm] = Mean(arm) + (Math.Sqrt(DurableVariance(arm)) * rng.NextNormal());
    }

    /// <summary>Returns to the prior.</summary>
    public abstract void Reset();

    /// <summary>
    /// Sets the context of the coming decisions: the arms' features, which hold until the next call. A model without features
    /// ignores them.
    /// </summary>
    /// <param name="features">A row for each arm, one after another.</param>
    public virtual void Present(ReadOnlySpan<double> features)
    {
    }

    /// <summary>Learns from a reward at the current step. No time passes: call <see cref="Advance"/> for that.</summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// The arm does not exist, or the reward is not finite or is too large. The belief is unchanged.
    /// </exception>
    public void Observe(int arm, double reward)
    {
        RewardChecks.CheckObservation(arm, ArmCount, reward);
        Update(arm, reward);
    }

    /// <summary>
    /// Learns from a total of rewards, such as a day's clicks, at the current step. No time passes: call <see cref="Advance"/>
    /// for that.
    /// </summary>
    /// <param name="arm">The arm that was played.</param>
    /// <param name="count">How many rewards, from 1 to 10⁹.</param>
    /// <param name="sum">Their sum.</param>
    /// <param name="sumOfSquares">The sum of their squares. Leave it out if every reward was 0 or 1.</param>
    /// <exception cref="ArgumentException">
    /// The arm does not exist, or no rewards could give this total. The belief is unchanged.
    /// </exception>
    public void ObserveTotal(int arm, long count, double sum, double? sumOfSquares = null)
    {
        var total = RewardChecks.CheckTotal(arm, ArmCount, count, sum, sumOfSquares);
        UpdateTotal(arm, count, total.Mean, total.Spread);
    }

    /// <summary>Lets time pass for every arm.</summary>
    /// <param name="steps">How many steps. Fractions of a step are allowed.</param>
    public void Advance(double steps = 1)
    {
        if (!(steps >= 0 && double.IsFinite(steps)))
            throw new ArgumentOutOfRangeException(nameof(steps), steps, "Time moves forward by a finite number of steps.");
        if (steps > 0)
            Drift(steps);
    }

    /// <summary>
    /// Durable variance that a deterministic policy should add to an arm, in case the belief is wrong.
    /// </summary>
    internal virtual double SelectionBiasVariance(int arm) => 0;

    /// <summary>
    /// Draws scores that rank the arms as <see cref="Draw"/> or <see cref="DrawDurable"/> would. That may cost less, as when a
    /// logistic belief skips the sigmoid.
    /// </summary>
    internal virtual void DrawScores(Rng rng, Span<double> draws, bool durable)
    {
        if (durable)
            DrawDurable(rng, draws);
        else
            Draw(rng, draws);
    }

    /// <summary>
    /// Copies what another belief of the same model has learned, but not its features. The copy is valid until the source next
    /// changes. Returns false if this kind of belief cannot be copied.
    /// </summary>
    internal virtual bool TryCopy(Belief source) => false;

    /// <summary>Conditions on a reward, which is finite and for an arm that exists.</summary>
    protected internal abstract void Update(int arm, double reward);

    /// <summary>
    /// Conditions on a total that has been checked. By default it calls <see cref="Update"/> once for each of
    /// <paramref name="count"/> synthetic rewards that have the same mean and spread.
    /// </summary>
    /// <param name="arm">The arm that was played.</param>
    /// <param name="count">How many rewards.</param>
    /// <param name="mean">Their mean.</param>
    /// <param name="spread">The sum of their squared deviations from that mean.</param>
    protected internal virtual void UpdateTotal(int arm, long count, double mean, double spread)
    {
        foreach (var reward in new RewardStatistics(count, mean, spread).AsSingleRewards())
            Update(arm, reward);
    }

    /// <summary>Lets a positive number of steps pass, during which the means drift.</summary>
    protected internal abstract void Drift(double steps);
}
