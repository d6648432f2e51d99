namespace PsOrleans.Bandits;

/// <summary>The belief of <see cref="AutoModel"/>. It updates states of its own, or else reads a server's.</summary>
internal sealed class AutoBelief : AdaptiveBelief
{
    private readonly AutoConstants _constants;
    private readonly AutoFilter _filter;
    private readonly AutoPosterior _posterior;
    private readonly AutoSampler _sampler;
    private readonly AutoMoments _mixture;
    private readonly double[] _sds;

    // An arm's moments are valid while their version is the belief's.
    private readonly (long Version, ArmMoments Value)[] _moments;
    private long _version;

    private double[]? _shared;
    private double[]?[] _arms;
    private double _time;
    private bool _isCurrent;

    /// <summary>Creates a belief with no states. Load some, or call <see cref="Reset"/>.</summary>
    public AutoBelief(int arms, FilterGrid grid)
        : base(arms)
    {
        _constants = grid.Constants;
        _filter = new AutoFilter(grid);
        _posterior = new AutoPosterior(grid);
        _sampler = new AutoSampler(_posterior, arms);
        _mixture = new AutoMoments(_posterior);
        _sds = new double[arms];
        _moments = new (long, ArmMoments)[arms];
        _arms = new double[arms][];
    }

    /// <summary>In the unit of the updates' times. Half-lives are given in decisions.</summary>
    public double TimePerDecision { get; init; } = 1;

    /// <summary>
    /// Where arms rise and fall together, a policy tries the other arms only when its favourite is low, and so underrates them.
    /// Only random play is free of that selection bias.
    /// </summary>
    internal override double ExplorationRate
    {
        get
        {
            var scale = _constants.Exploration + (_constants.DriftExploration * Posterior.Shared.DriftShare);
            var steps = Math.Max(_posterior.Steps, _posterior.Shared.Rewards.Count);
            return ExplorationRateAfter(steps, scale);
        }
    }

    private AutoPosterior Posterior
    {
        get
        {
            Refresh();
            return _posterior;
        }
    }

    /// <summary>
    /// Reads the states that <see cref="AutoFilter"/> made, as they are at a time. They are neither copied nor changed, so call
    /// this again after any of them has changed.
    /// </summary>
    /// <param name="shared">The <see cref="AutoShared"/>, or null before the first reward.</param>
    /// <param name="arms">Each arm's <see cref="AutoArm"/>, or null for an arm with no reward.</param>
    /// <param name="time">The time, in the unit of the updates'.</param>
    public void Load(double[]? shared, double[]?[] arms, double time)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(arms.Length, ArmCount);
        _shared = shared;
        _arms = arms;
        _time = time;
        _isCurrent = false;
    }

    public override void Load(int index, in PosteriorView posterior) => Load(posterior.State, posterior.ArmStates, posterior.At);

    public override double Mean(int arm)
    {
        Refresh();
        return _moments[arm].Version == _version ? _moments[arm].Value.Mean : _mixture.Mean(arm);
    }

    public override double Variance(int arm) => Moments(arm).Variance;

    public override double DurableVariance(int arm) => Moments(arm).Durable;

    public override double NoiseVariance(int arm) => Moments(arm).Noise;

    public override double Lifetime(int arm) => VectorMath.Exp(Moments(arm).LogLifetime);

    public override double? HalfLife(int arm) => Posterior.Shared.Clock.TimePerStep * _mixture.HalfLife(arm) / TimePerDecision;

    public override bool TryGetNormals(Rng rng, bool durable, Span<double> means, Span<double> sds)
    {
        Refresh();
        _sampler.DrawNormals(rng, durable, means, sds);
        return true;
    }

    public override void Draw(Rng rng, Span<double> draws) => DrawScores(rng, draws, durable: false);

    public override void DrawDurable(Rng rng, Span<double> draws) => DrawScores(rng, draws, durable: true);

    public override void Reset()
    {
        _shared = Cleared(_shared, AutoShared.Size);
        for (var arm = 0; arm < ArmCount; arm++)
            _arms[arm] = Cleared(_arms[arm], AutoArm.Size);
        _time = 0;
        _isCurrent = false;
    }

    /// <summary>
    /// A rarely played arm was observed only at times that the policy picked. Where rewards drift, that biases its mean, and more
    /// plays of the same kind do not remove the bias.
    /// </summary>
    internal override double SelectionBiasVariance(int arm)
    {
        ref readonly var shared = ref Posterior.Shared;
        ref readonly var own = ref _posterior.Arm(arm);
        if (own.Count == 0)
            return 0;

        // The eighth power of the other arms' share of the plays.
        var rarity = 1 - (own.Count / shared.Rewards.Count);
        rarity *= rarity;
        rarity *= rarity;
        rarity *= rarity;
        return _constants.SelectionBias * shared.DriftShare * rarity * own.Rewards.Spread / own.Count;
    }

    internal override void DrawScores(Rng rng, Span<double> draws, bool durable)
    {
        TryGetNormals(rng, durable, draws, _sds);
        for (var arm = 0; arm < _sds.Length; arm++)
            draws[arm] += _sds[arm] * rng.NextNormal();
    }

    internal override bool TryCopy(Belief source)
    {
        var other = (AutoBelief)source;
        Load(other._shared, other._arms, other._time);
        return true;
    }

    protected override void Update(int arm, in RewardStatistics rewards)
    {
        _filter.Update(_arms[arm], _shared, _time, rewards);
        _isCurrent = false;
    }

    protected internal override void Drift(double steps)
    {
        _time += steps;
        _isCurrent = false;
    }

    private static double[] Cleared(double[]? state, int size)
    {
        state ??= new double[size];
        Array.Clear(state);
        return state;
    }

    private void Refresh()
    {
        if (_isCurrent)
            return;
        _posterior.Load(_shared, _arms, _time);
        _version++;
        _isCurrent = true;
    }

    private ArmMoments Moments(int arm)
    {
        Refresh();
        if (_moments[arm].Version != _version)
            _moments[arm] = (_version, _mixture.Moments(arm));
        return _moments[arm].Value;
    }
}
