namespace PsOrleans.Bandits;

/// <summary>
/// The belief of <see cref="ContextualModel"/>. It updates a posterior of its own, or else reads a server's. Only the arms that
/// were presented are scored, and the others count as arms of which nothing is known.
/// </summary>
internal sealed class ContextualBelief : AdaptiveBelief
{
    private readonly ContextualFilter _filter;
    private readonly DecisionForecast _forecast;
    private readonly PresentedContext _presented;
    private readonly ArmScore[] _scores;

    private double[] _state;
    private IPosteriorParts _parts = new MemoryParts();
    private double _time;
    private double _sharedVariance;
    private bool _isScored;

    /// <param name="arms">How many arms there are.</param>
    /// <param name="filter">Beliefs on one thread may share it.</param>
    /// <param name="future">Options for durable draws.</param>
    /// <param name="timePerDecision">The expected time between decisions, in the unit of the filter's clock.</param>
    /// <param name="listed">Each arm's name and listed features, for contexts that give none.</param>
    public ContextualBelief(
        int arms, ContextualFilter filter, Future future, double timePerDecision = 1, IReadOnlyList<FieldValue[]>? listed = null)
        : base(arms)
    {
        _filter = filter;
        _forecast = new DecisionForecast(timePerDecision, future.Lookahead);
        _presented = new PresentedContext(arms, listed);
        _scores = new ArmScore[arms];
        _state = filter.Prior();
    }

    public override bool ArmsAreIndependent => false;

    internal override bool ReadsContext => true;

    internal override double ExplorationRate => ExplorationRateAfter(State.Rewards.Plays, _filter.Constants.Exploration);

    private ref readonly ContextualState State => ref ContextualState.Over(_state);

    private ref readonly RewardRange Range => ref State.Rewards.Range;

    /// <summary>Reads a posterior as it is at a time. Nothing is copied, so call this again after it has changed.</summary>
    public void Load(double[] state, IPosteriorParts parts, double at)
    {
        _state = state;
        _parts = parts;
        _time = at;
        _isScored = false;
    }

    public override void Load(int index, in PosteriorView posterior) => Load(posterior.State, posterior.Parts, posterior.At);

    public override ServedBelief WithArmCount(int count) =>
        new ContextualBelief(count, _filter, new Future(_forecast.Lookahead), _forecast.TimePerDecision);

    /// <summary>Takes an <see cref="EncodedContext"/> with the arms on offer.</summary>
    public override void Present(ReadOnlySpan<double> features)
    {
        _presented.Set(features);
        _isScored = false;
    }

    public override IReadOnlyList<FieldEffect> FieldEffects() => _filter.Effects(_state, _parts, _presented.Decision);

    public override double Mean(int arm) => Range.RewardAt(ExpectedShare(arm));

    public override double Variance(int arm) => SquaredSlope(arm) * ScoreVariance(arm);

    public override double DurableVariance(int arm) => SquaredSlope(arm) * ScoreOf(arm).DurableVariance;

    public override double NoiseVariance(int arm)
    {
        var share = ExpectedShare(arm);
        return Range.Width * Range.Width * State.Rewards.Dispersion * share * (1 - share);
    }

    public override double Lifetime(int arm) => ScoreOf(arm) is { DriftVariance: > 0 } score
        ? Math.Max(1, score.DurableVariance / score.DriftVariance)
        : double.PositiveInfinity;

    public override bool TryGetNormals(Rng rng, bool durable, Span<double> means, Span<double> sds)
    {
        var sign = Math.Sign(Range.Width);
        for (var arm = 0; arm < ArmCount; arm++)
        {
            means[arm] = sign * ScoreOf(arm).Mean;
            sds[arm] = DrawSd(arm, durable);
        }

        return true;
    }

    public override void AddProbabilitiesOfBest(in Turn turn, Span<double> probabilities) =>
        Propensities.AddForDraws(this, turn, durable: false, probabilities);

    public override void Draw(Rng rng, Span<double> draws) => DrawRewards(rng, draws, durable: false);

    public override void DrawDurable(Rng rng, Span<double> draws) => DrawRewards(rng, draws, durable: true);

    public override void Reset() => Load(_filter.Prior(), new MemoryParts(), at: 0);

    internal override void DrawScores(Rng rng, Span<double> draws, bool durable)
    {
        var sign = Math.Sign(Range.Width);
        for (var arm = 0; arm < ArmCount; arm++)
        {
            var sd = DrawSd(arm, durable);
            var noise = sd > 0 ? sd * rng.NextNormal() : 0;
            draws[arm] = (sign * ScoreOf(arm).Mean) + noise;
        }
    }

    internal override bool TryCopy(Belief source)
    {
        var other = (ContextualBelief)source;
        Load(other._state, other._parts, other._time);
        return true;
    }

    protected override void Update(int arm, in RewardStatistics rewards)
    {
        _filter.Update(_state, _parts, _time, rewards, _presented.PlayOf(arm));
        _isScored = false;
    }

    protected internal override void Drift(double steps) => Load(_state, _parts, _time + steps);

    private ref readonly ArmScore ScoreOf(int arm)
    {
        if (!_isScored)
        {
            Array.Fill(_scores, new ArmScore { Mean = State.Level });
            _sharedVariance = _filter.Score(_state, _parts, _time, _presented.Decision, _forecast, _scores).Variance;
            _isScored = true;
        }

        return ref _scores[arm];
    }

    // Rewards show only the sum of the level and the shared weights, so adding their variances would count it twice.
    private double ScoreVariance(int arm) => ScoreOf(arm).Variance + Math.Max(_sharedVariance, State.LevelVariance);

    private double ExpectedShare(int arm) =>
        new ScoreBelief(ScoreOf(arm).Mean, ScoreOf(arm).Variance + _sharedVariance + State.LevelVariance).ExpectedShare;

    /// <summary>
    /// What turns a score's variance into a mean reward's. As in a Beta distribution, that stays within the range.
    /// </summary>
    private double SquaredSlope(int arm)
    {
        var share = ExpectedShare(arm);
        var slope = share * (1 - share);
        return Range.Width * Range.Width * slope * slope / (1 + (slope * ScoreVariance(arm)));
    }

    private double DrawSd(int arm, bool durable) =>
        Math.Sqrt(durable ? _filter.Constants.DrawShare * ScoreOf(arm).DurableVariance : ScoreOf(arm).Variance);

    private void DrawRewards(Rng rng, Span<double> draws, bool durable)
    {
        DrawScores(rng, draws, durable);
        var sign = Math.Sign(Range.Width);
        foreach (ref var draw in draws[..ArmCount])
            draw = Range.RewardAt(ScoreBelief.ShareOf(sign * draw));
    }
}
