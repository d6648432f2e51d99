namespace PsOrleans.Bandits;

/// <summary>
/// The arithmetic of <see cref="ContextualModel"/>, on a posterior that is a small state and some parts. It keeps nothing that
/// was learnt, so one filter serves many posteriors in turn, on one thread at a time. The same updates give the same bits.
/// </summary>
internal sealed class ContextualFilter
{
    // A total is learnt in portions that grow by this factor, so that each corrects what the earlier ones left.
    private const double PortionGrowth = 3;

    // A smaller share of a play teaches nothing.
    private const double MinCount = 1e-9;

    private readonly WeightGrid _grid;
    private readonly WeightLearner _learner;
    private readonly ArmScorer _scorer;
    private readonly TermList _context;
    private readonly TermList _arm;

    /// <param name="isWallClock">Whether time counts in seconds. Otherwise it counts in steps.</param>
    /// <param name="constants">Another setting than the product's.</param>
    public ContextualFilter(bool isWallClock, ContextualConstants? constants = null)
    {
        Constants = constants ?? ContextualConstants.Default;
        _grid = new WeightGrid(Constants, isWallClock);
        _learner = new WeightLearner(_grid);
        _scorer = new ArmScorer(_grid);
        _context = new TermList(Constants, isOfArms: false);
        _arm = new TermList(Constants, isOfArms: true);
    }

    public ContextualConstants Constants { get; }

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
    /// <param name="at">When the arm was played, or the end of a total's span. It may lie before times that were learnt.</param>
    /// <param name="rewards">One reward, a share of one, or a total.</param>
    /// <param name="context">An <see cref="EncodedContext"/> whose first arm is the played one.</param>
    public void Update(Span<double> state, IPosteriorParts parts, double at, in RewardStatistics rewards, ReadOnlySpan<double> context)
    {
        if (rewards.Count < MinCount)
            return;

        ref var shared = ref ContextualState.Over(state);
        shared.Cover(rewards);
        ReadPlay(shared, parts, new EncodedContext(context), learntAt: at);
        var share = shared.Range.ShareOf(rewards.Mean, rewards.Count);
        var sd = Math.Min(Math.Sqrt(rewards.Spread / rewards.Count) / Math.Abs(shared.Range.Width), rewards.Count);

        // The last portion is the largest.
        var learnt = rewards.Count;
        while (learnt >= PortionGrowth)
            learnt /= PortionGrowth;
        for (var count = learnt; ; learnt += count)
        {
            var time = at - (rewards.Span * Math.Max(0, 1 - (learnt / rewards.Count)));
            var score = Predict(shared, parts, time);
            shared.Add(new RewardStatistics(count, share, count * sd * sd), score);
            Learn(ref shared, parts, time, score, score.Observe(share, count / shared.Dispersion), count);
            if (2 * learnt > rewards.Count)
                return;
            count = (PortionGrowth - 1) * learnt;
        }
    }

    /// <summary>Replaces a provisional reward that <see cref="Update"/> has learnt. The result is approximate.</summary>
    /// <param name="state">The posterior's state.</param>
    /// <param name="parts">Its parts.</param>
    /// <param name="at">When the arm was played.</param>
    /// <param name="earlier">The provisional reward.</param>
    /// <param name="reward">The reward that takes its place.</param>
    /// <param name="context">An <see cref="EncodedContext"/> whose first arm is the played one.</param>
    public void Revise(
        Span<double> state, IPosteriorParts parts, double at, double earlier, in RewardStatistics reward, ReadOnlySpan<double> context)
    {
        if (reward.Count < MinCount || reward.Mean == earlier)
            return;

        ref var shared = ref ContextualState.Over(state);
        shared.Cover(reward);
        ReadPlay(shared, parts, new EncodedContext(context), learntAt: null);
        var earlierShare = Math.Clamp(shared.Range.ShareOf(earlier, reward.Count), -1, 2);
        var share = shared.Range.ShareOf(reward.Mean, reward.Count);
        var score = Predict(shared, parts, at);
        shared.Revise(earlierShare, reward with { Mean = share }, score);
        Learn(ref shared, parts, at, score, score.Revise(share - earlierShare, reward.Count / shared.Dispersion), MinCount);
    }

    /// <summary>Sets the scores of a context's arms, by their indexes, and returns the part that they share.</summary>
    public ScoreBelief Score(
        double[] state, IPosteriorParts parts, double at, ReadOnlySpan<double> context, DecisionForecast forecast, Span<ArmScore> scores) =>
        _scorer.Score(ContextualState.Over(state), parts, at, new EncodedContext(context), forecast, scores);

    /// <summary>How much each field of an <see cref="EncodedContext"/> matters, and how fast it drifts.</summary>
    public IReadOnlyList<FieldEffect> Effects(double[] state, IPosteriorParts parts, ReadOnlySpan<double> context) =>
        FieldEffect.Of(_grid, ContextualState.Over(state), parts, new EncodedContext(context));

    private void ReadPlay(in ContextualState state, IPosteriorParts parts, EncodedContext context, double? learntAt)
    {
        var arms = context.Arms;
        _arm.Clear();
        _arm.Add(Term.Constant);
        _arm.Add(arms.MoveNext() ? arms.Current.Values : [], parts, learntAt);

        _context.Clear();
        _context.Add(Term.Constant);
        _context.Add(context.Values, parts, learntAt);
        _learner.Clear();
        _learner.AddPairs(_context.Terms, _arm.Terms, state.Range.Stretch);

        _context.Clear();
        _context.AddSlot(context.Values);
        _learner.AddPairs(_context.Terms, [Term.Constant], state.Range.Stretch);
    }

    private ScoreBelief Predict(in ContextualState state, IPosteriorParts parts, double at)
    {
        var weights = _learner.Predict(parts, at);
        return new ScoreBelief(state.Level + weights.Mean, state.LevelVariance + weights.Variance);
    }

    private void Learn(ref ContextualState state, IPosteriorParts parts, double at, ScoreBelief score, Evidence evidence, double count)
    {
        _learner.Learn(parts, at, evidence, score.Variance, count);
        var others = Math.Max(0, score.Variance - state.LevelVariance);
        state.Level += state.LevelVariance * evidence.Beside(score.Variance).Gradient;
        state.LevelVariance /= 1 + (state.LevelVariance * evidence.Beside(others / Math.Max(1, count)).Precision);
    }
}
