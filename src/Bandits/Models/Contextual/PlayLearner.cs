namespace PsOrleans.Bandits;

/// <summary>Updates, from one play, every part of its score: the level, the slots' effects and the weights.</summary>
internal sealed class PlayLearner(WeightGrid grid)
{
    private readonly WeightLearner _weights = new(grid);
    private readonly TermList _context = new(grid.Constants, isOfArms: false);
    private readonly TermList _arm = new(grid.Constants, isOfArms: true);

    // The inputs of the slots' effects, and the same less what the level and the weights have absorbed.
    private Double4 _slot;
    private Double4 _unabsorbed;

    // The score's variance if the slots' effects were known.
    private double _variance;

    /// <summary>Takes the play of a context's first arm.</summary>
    /// <param name="state">The posterior's state.</param>
    /// <param name="parts">Its parts.</param>
    /// <param name="context">The context.</param>
    /// <param name="learnedAt">When its numbers join their fields' scales, or null if they have already.</param>
    public void Start(in ContextualState state, IPosteriorParts parts, EncodedContext context, double? learnedAt)
    {
        var arms = context.Arms;
        _arm.Clear();
        _arm.Add(Term.Constant);
        _arm.Add(arms.MoveNext() ? arms.Current.Values : [], parts, learnedAt);

        var weightScale = state.Rewards.Range.WeightScale;
        _context.Clear();
        _context.Add(Term.Constant);
        _context.Add(context.Values, parts, learnedAt);
        _weights.Clear();
        _weights.AddPairs(_context.Terms, _arm.Terms, weightScale);

        _context.Clear();
        _context.AddSlot(context.Values);
        _weights.AddPairs(_context.Terms, [Term.Constant], weightScale);
        _slot = weightScale * SlotEffects.InputsOf(context.Values);
    }

    /// <summary>What is believed of the play's score at a time. Call it before each <see cref="Learn"/>.</summary>
    public ScoreBelief Predict(in ContextualState state, IPosteriorParts parts, double at)
    {
        _weights.Read(parts, at);
        _weights.AddAbsorbed(-state.Slots.Mean);
        var weights = _weights.Predict();
        _variance = state.LevelVariance + weights.Variance;
        _unabsorbed = _slot - state.Slots.AbsorbedByLevel - _weights.Absorbed();

        var mean = state.Level + (_slot * state.Slots.Mean).Total() + weights.Mean;
        return new ScoreBelief(mean, _variance + state.Slots.VarianceOf(_unabsorbed));
    }

    /// <summary>Conditions the posterior on the likelihood that some rewards give that score.</summary>
    public void Learn(ref ContextualState state, IPosteriorParts parts, ScoreLikelihood likelihood, double count)
    {
        if (_unabsorbed != Double4.Zero)
            likelihood = LearnSlots(ref state, likelihood);

        _weights.Condition(likelihood, _variance, count);
        _weights.AddAbsorbed(state.Slots.Mean);
        _weights.Write(parts, count);

        var others = Math.Max(0, _variance - state.LevelVariance);
        state.Level += state.LevelVariance * likelihood.Marginal(_variance).Gradient;
        state.LevelVariance /= 1 + (state.LevelVariance * likelihood.AddedPrecision(others, count));
    }

    /// <summary>Learns the slots' effects, and returns the likelihood that is left for the level and the weights.</summary>
    private ScoreLikelihood LearnSlots(ref ContextualState state, ScoreLikelihood likelihood)
    {
        var marginal = likelihood.Marginal(_variance);
        var change = state.Slots.Learn(_unabsorbed, marginal);
        state.Level -= (state.Slots.AbsorbedByLevel * change).Total();
        _weights.AddAbsorbed(-change);
        _weights.Predict();

        state.Slots.AbsorbedByLevel += state.LevelVariance * marginal.Precision * _unabsorbed;
        _weights.Absorb(marginal.Precision * _unabsorbed);
        return likelihood with { Gradient = likelihood.Gradient - (likelihood.Precision * (_unabsorbed * change).Total()) };
    }
}
