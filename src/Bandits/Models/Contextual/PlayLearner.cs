namespace PsOrleans.Bandits;

/// <summary>Learns from one play all that makes up its score: the level, the slots' effects and the weights.</summary>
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
    /// <param name="learntAt">When its numbers join their fields' scales, or null if they have already.</param>
    public void Start(in ContextualState state, IPosteriorParts parts, EncodedContext context, double? learntAt)
    {
        var arms = context.Arms;
        _arm.Clear();
        _arm.Add(Term.Constant);
        _arm.Add(arms.MoveNext() ? arms.Current.Values : [], parts, learntAt);

        var stretch = state.Rewards.Range.Stretch;
        _context.Clear();
        _context.Add(Term.Constant);
        _context.Add(context.Values, parts, learntAt);
        _weights.Clear();
        _weights.AddPairs(_context.Terms, _arm.Terms, stretch);

        _context.Clear();
        _context.AddSlot(context.Values);
        _weights.AddPairs(_context.Terms, [Term.Constant], stretch);
        _slot = stretch * SlotEffects.InputsOf(context.Values);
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

    /// <summary>Conditions the posterior on what so many rewards say of that score.</summary>
    public void Learn(ref ContextualState state, IPosteriorParts parts, Evidence evidence, double count)
    {
        if (_unabsorbed != Double4.Zero)
            evidence = LearnSlots(ref state, evidence);

        _weights.Condition(evidence, _variance, count);
        _weights.AddAbsorbed(state.Slots.Mean);
        _weights.Write(parts, count);

        var others = Math.Max(0, _variance - state.LevelVariance);
        state.Level += state.LevelVariance * evidence.Beside(_variance).Gradient;
        state.LevelVariance /= 1 + (state.LevelVariance * evidence.AddedPrecision(others, count));
    }

    /// <summary>Learns the slots' effects, and returns the evidence that is left for the level and the weights.</summary>
    private Evidence LearnSlots(ref ContextualState state, Evidence evidence)
    {
        var besideWeights = evidence.Beside(_variance);
        var change = state.Slots.Learn(_unabsorbed, besideWeights);
        state.Level -= (state.Slots.AbsorbedByLevel * change).Total();
        _weights.AddAbsorbed(-change);
        _weights.Predict();

        state.Slots.AbsorbedByLevel += state.LevelVariance * besideWeights.Precision * _unabsorbed;
        _weights.Absorb(besideWeights.Precision * _unabsorbed);
        return evidence with { Gradient = evidence.Gradient - (evidence.Precision * (_unabsorbed * change).Total()) };
    }
}
