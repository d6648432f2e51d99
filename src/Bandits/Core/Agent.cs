namespace PsOrleans.Bandits;

/// <summary>
/// A policy running on one bandit. Call <see cref="Select()"/>, play that arm, and pass its reward to <see cref="Observe"/>. Arms
/// are numbered from 0. An agent is not safe for use by several threads at once.
/// </summary>
public abstract class Agent
{
    private readonly int[] _arms;

    /// <summary>Creates an agent for the given number of arms.</summary>
    protected Agent(int arms)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(arms);
        _arms = [.. Enumerable.Range(0, arms)];
    }

    /// <summary>The posterior that the agent decides from, if its policy has one.</summary>
    public virtual Belief? Belief => null;

    internal int ArmCount => _arms.Length;

    internal int[] AllArms => _arms;

    /// <summary>Whether rewards can change its choices.</summary>
    internal virtual bool Learns => true;

    /// <summary>The agent's own random numbers.</summary>
    protected Rng Rng { get; } = new(0);

    /// <summary>Chooses among all arms.</summary>
    public int Select() => Choose(_arms);

    /// <summary>Chooses among some arms.</summary>
    /// <param name="offered">At least one arm, in ascending order.</param>
    public int Select(ReadOnlySpan<int> offered)
    {
        var valid = offered.Length > 0 && offered[0] >= 0 && offered[^1] < _arms.Length;
        for (var i = 1; i < offered.Length; i++)
            valid &= offered[i - 1] < offered[i];
        return valid
            ? Choose(offered)
            : throw new ArgumentException(
                $"Offer at least one of the arms 0 to {_arms.Length - 1}, each once and in ascending order.", nameof(offered));
    }

    /// <summary>Learns the reward of the arm that was played, and advances time by one step.</summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// The arm does not exist, or the reward is not finite or is too large. The agent is unchanged.
    /// </exception>
    public void Observe(int arm, double reward)
    {
        RewardChecks.CheckObservation(arm, _arms.Length, reward);
        Learn(arm, reward);
    }

    /// <summary>
    /// Learns from several rewards at once, given as a total such as a day's clicks. For a Bayesian policy no time passes, so the
    /// totals of several arms belong to one period: call <see cref="Belief.Advance"/> between periods. Other policies count each
    /// reward as a step.
    /// </summary>
    /// <param name="arm">The arm that was played.</param>
    /// <param name="count">How many rewards, from 1 to 10⁹.</param>
    /// <param name="sum">Their sum.</param>
    /// <param name="sumOfSquares">The sum of their squares. Leave it out if every reward was 0 or 1.</param>
    /// <exception cref="ArgumentException">
    /// The arm does not exist, or no rewards could give this total. The agent is unchanged.
    /// </exception>
    public void ObserveTotal(int arm, long count, double sum, double? sumOfSquares = null)
    {
        var total = RewardChecks.CheckTotal(arm, _arms.Length, count, sum, sumOfSquares);
        LearnTotal(arm, count, total.Mean, total.Spread);
    }

    /// <summary>Takes in a total that is known to be valid, of any count.</summary>
    internal void LearnTotal(int arm, in RewardStatistics total) => LearnTotal(arm, (long)total.Count, total.Mean, total.Spread);

    /// <summary>
    /// Sets each offered arm's probability of being chosen now, or an unbiased estimate of it. By default that is its share of
    /// sampled choices.
    /// </summary>
    /// <param name="offered">The arms on offer, or null for all.</param>
    /// <param name="draws">The computing budget, as a number of sampled choices.</param>
    /// <param name="probabilities">An item for every arm.</param>
    internal virtual void GetProbabilities(int[]? offered, int draws, Span<double> probabilities)
    {
        offered ??= _arms;
        foreach (var arm in offered)
            probabilities[arm] = 0;
        for (var draw = 0; draw < draws; draw++)
            probabilities[ChooseChecked(offered)]++;
        foreach (var arm in offered)
            probabilities[arm] /= draws;
    }

    /// <summary>Chooses, and checks that a user's own agent chose an offered arm.</summary>
    internal int ChooseChecked(ReadOnlySpan<int> offered)
    {
        var arm = Choose(offered);
        return offered.BinarySearch(arm) >= 0
            ? arm
            : throw new PluginException($"{GetType().Name}.Choose returned {arm}, which is not among the offered arms.");
    }

    /// <summary>Ends a step whose reward will come late. Within a trial, either every step is deferred or none is.</summary>
    internal virtual void Defer(int arm)
    {
    }

    /// <summary>Says how many plays of each arm await rewards that will come as totals. No step is then deferred.</summary>
    internal virtual void SetPending(ReadOnlySpan<double> plays)
    {
    }

    /// <summary>Takes in the oldest reward that was deferred. By default it counts as a reward of the current step.</summary>
    /// <param name="arm">The arm that was played.</param>
    /// <param name="reward">Its reward.</param>
    /// <param name="features">What to present to the belief, as it was at the decision, or nothing if that is fixed.</param>
    internal virtual void LearnLate(int arm, double reward, ReadOnlySpan<double> features)
    {
        if (!features.IsEmpty)
            Belief?.Present(features);
        Learn(arm, reward);
    }

    internal void Start(long seed, long trial)
    {
        Rng.Reset(new StreamKey(seed, trial, Purpose.Policy));
        Reset();
    }

    /// <summary>Forgets all that was observed. It is called before the first step of every trial.</summary>
    protected abstract void Reset();

    /// <summary>Returns one of the offered arms, of which there is at least one.</summary>
    protected internal abstract int Choose(ReadOnlySpan<int> offered);

    /// <summary>Learns a reward, which ends the step. The arguments have been checked.</summary>
    protected internal abstract void Learn(int arm, double reward);

    /// <summary>
    /// Learns a total that has been checked. By default it calls <see cref="Learn"/> once for each of <paramref name="count"/>
    /// synthetic rewards that have the same mean and spread.
    /// </summary>
    /// <param name="arm">The arm that was played.</param>
    /// <param name="count">How many rewards.</param>
    /// <param name="mean">Their mean.</param>
    /// <param name="spread">The sum of their squared deviations from that mean.</param>
    protected virtual void LearnTotal(int arm, long count, double mean, double spread)
    {
        foreach (var reward in new RewardStatistics(count, mean, spread).AsSingleRewards())
            Learn(arm, reward);
    }

    /// <summary>The offered arm with the largest score. Ties are broken uniformly at random.</summary>
    protected int Largest(ReadOnlySpan<double> scores, ReadOnlySpan<int> offered) => Choice.Largest(scores, offered, Rng);
}
