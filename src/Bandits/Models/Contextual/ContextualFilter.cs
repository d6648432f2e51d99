namespace PsOrleans.Bandits;

/// <summary>
/// The arithmetic of <see cref="ContextualModel"/>, on a posterior that is a small state and some parts. It keeps nothing that
/// was learned, so one filter serves many posteriors in turn, on one thread at a time. The same updates give the same bits.
/// </summary>
internal sealed class ContextualFilter
{
    // A total is learned in portions, so that each corrects the approximation made for the one before. Each portion multiplies
    // the count learned so far by this.
    private const double PortionGrowth = 3;

    // A smaller fraction of a play is ignored.
    private const double MinCount = 1e-9;

    private readonly WeightGrid _grid;
    private readonly PlayLearner _play;
    private readonly ArmScorer _scorer;

    /// <param name="isWallClock">Whether time counts in seconds. Otherwise it counts in steps.</param>
    /// <param name="constants">Tuning constants to use in place of the defaults.</param>
    public ContextualFilter(bool isWallClock, ContextualConstants? constants = null)
    {
        _grid = new WeightGrid(constants ?? ContextualConstants.Default, isWallClock);
        _play = new PlayLearner(_grid);
        _scorer = new ArmScorer(_grid);
    }

    public ContextualConstants Constants => _grid.Constants;

    /// <summary>The state before any reward, which goes with no parts.</summary>
    public double[] Prior()
    {
        var state = new double[ContextualState.Size];
        ContextualState.Over(state) = ContextualState.Prior(Constants);
        return state;
    }

    /// <summary>Conditions a posterior on rewards of one arm in one context.</summary>
    /// <param name="state">The posterior's state.</param>
    /// <param name="parts">Its parts.</param>
    /// <param name="at">When the arm was played, or a total's end. It may lie before times that were learned.</param>
    /// <param name="rewards">One reward, a share of one, or a total.</param>
    /// <param name="context">An <see cref="EncodedContext"/> whose first arm is the played one.</param>
    public void Update(
        Span<double> state, IPosteriorParts parts, double at, in RewardStatistics rewards, ReadOnlySpan<double> context)
    {
        if (rewards.Count < MinCount)
            return;

        ref var shared = ref ContextualState.Over(state);
        shared.Include(rewards);
        shared.Time = Math.Max(shared.Time, at);
        _play.Start(shared, parts, new EncodedContext(context), learnedAt: at);

        var share = shared.Rewards.Range.ShareOf(rewards.Mean, rewards.Count);
        var sd = Math.Min(Math.Sqrt(rewards.Spread / rewards.Count) / Math.Abs(shared.Rewards.Range.Width), rewards.Count);
        var learned = 0.0;
        for (var end = FirstPortion(rewards.Count); end < 2 * rewards.Count; end *= PortionGrowth)
        {
            var count = end - learned;
            var portionAt = at - (rewards.Span * Math.Max(0, 1 - (end / rewards.Count)));
            var score = _play.Predict(shared, parts, portionAt);
            shared.Rewards.Add(new RewardStatistics(count, share, count * sd * sd), score);

            var maxShrinkage = count > 1 ? PortionGrowth : double.PositiveInfinity;
            var likelihood = score.Observe(share, count / shared.Rewards.Dispersion, maxShrinkage);
            _play.Learn(ref shared, parts, likelihood, count);
            learned = end;
        }
    }

    /// <summary>Replaces a provisional reward that <see cref="Update"/> has learned. The result is approximate.</summary>
    /// <remarks>
    /// The change counts in full however old the play is, since it must balance the defaults that are learned meanwhile.
    /// </remarks>
    /// <param name="state">The posterior's state.</param>
    /// <param name="parts">Its parts.</param>
    /// <param name="at">When the arm was played.</param>
    /// <param name="earlier">The provisional reward.</param>
    /// <param name="reward">The reward that takes its place.</param>
    /// <param name="context">An <see cref="EncodedContext"/> whose first arm is the played one.</param>
    public void Revise(
        Span<double> state,
        IPosteriorParts parts,
        double at,
        double earlier,
        in RewardStatistics reward,
        ReadOnlySpan<double> context)
    {
        if (reward.Count < MinCount || reward.Mean == earlier)
            return;

        ref var shared = ref ContextualState.Over(state);
        shared.Include(reward);
        _play.Start(shared, parts, new EncodedContext(context), learnedAt: null);
        var score = _play.Predict(shared, parts, Math.Max(shared.Time, at));

        // The play has been counted already.
        _play.Learn(ref shared, parts, shared.Rewards.Revise(earlier, reward, score), MinCount);
    }

    /// <summary>Sets the scores of a context's arms, by their indexes, and returns the part that they share.</summary>
    public ScoreBelief Score(
        double[] state,
        IPosteriorParts parts,
        double at,
        ReadOnlySpan<double> context,
        DecisionForecast forecast,
        Span<ArmScore> scores) =>
        _scorer.Score(ContextualState.Over(state), parts, at, new EncodedContext(context), forecast, scores);

    /// <summary>How much each field of an <see cref="EncodedContext"/> matters, and how fast it drifts.</summary>
    public IReadOnlyList<FieldEffect> Effects(double[] state, IPosteriorParts parts, ReadOnlySpan<double> context) =>
        FieldEffect.Of(_grid, ContextualState.Over(state).Rewards.Range, parts, new EncodedContext(context));

    private static double FirstPortion(double count)
    {
        while (count >= PortionGrowth)
            count /= PortionGrowth;
        return count;
    }
}
