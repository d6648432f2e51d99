namespace PsOrleans.Bandits;

/// <summary>A Gaussian belief N(μ, Σ) about a design's states. Its figures and draws are those of the arms' predictors.</summary>
internal abstract class FeatureBelief : ServedBelief
{
    // A reward that could shrink a variance by more than this would leave too few digits of it.
    private const double MaxShrinkage = 1e12;

    // No entry of Σ or of its root is over 1 in size. So a saved root is marked by scaling its first entry by 2²⁰⁰, which is
    // exact.
    private const double MinMarkedEntry = 2;
    private static readonly double RootScale = Math.ScaleB(1, 200);

    private readonly int _size;
    private readonly int? _lookahead;
    private readonly double[] _means;
    private readonly double[] _covariance;
    private readonly double[] _direction;
    private readonly double[] _kept;
    private readonly PreposteriorSampler _thompsonSampler;
    private PreposteriorSampler? _durableSampler;
    private CovarianceRoot? _root;
    private double[]? _copied;

    /// <param name="design">The arms and weights.</param>
    /// <param name="observationNoise">The variance of a future reward, taken as an observation of its arm's predictor.</param>
    /// <param name="lookahead">The future's length, or null for all of it.</param>
    protected FeatureBelief(Design design, double observationNoise, int? lookahead)
        : base(design.Arms)
    {
        Design = design;
        ObservationNoise = observationNoise;
        _size = design.Size;
        _lookahead = lookahead;
        _means = new double[_size];
        _covariance = new double[_size * _size];
        _direction = new double[_size];
        _kept = new double[_size];
        _thompsonSampler = new PreposteriorSampler(ObservationModel.Perfect(_size), _covariance);
        Reset();
    }

    public override bool ArmsAreIndependent => false;

    public int StateSize => _size * (1 + _size);

    protected Design Design { get; }

    protected double ObservationNoise { get; }

    /// <summary>Whether it keeps the root of Σ in place of Σ. All of its variance then counts as durable.</summary>
    protected bool KeepsRoot { get; private set; }

    private CovarianceRoot Root => _root ??= new CovarianceRoot(_covariance, _size);

    private PreposteriorSampler DurableSampler =>
        _durableSampler ??= new(ObservationModel.OfFuture(Design, ObservationNoise, _lookahead), _covariance);

    /// <summary>Whether updating an arm whose predictor has this prior variance would leave Σ too few digits.</summary>
    public static bool NeedsRoot(double priorVariance, double observationNoise) =>
        observationNoise > 0 && priorVariance > MaxShrinkage * observationNoise;

    public override double Mean(int arm) => Design.Predict(arm, _means);

    public override double Variance(int arm) => Project(arm);

    public override double DurableVariance(int arm) => KeepsRoot ? Project(arm) : DurableSampler.Variance(Design.Row(arm));

    // 1/(1 − ρ), with ρ the correlation of the arm's predictor from one step to the next.
    public override double Lifetime(int arm)
    {
        var row = Design.Row(arm);
        var lost = 0.0;
        for (var i = 0; i < row.Length; i++)
            lost += row[i] * row[i] * (1 - Design.Gammas[i]);
        return lost > 0 ? Math.Max(1, Design.PriorVariance(arm) / lost) : double.PositiveInfinity;
    }

    public override void Draw(Rng rng, Span<double> draws) => Draw(_thompsonSampler, rng, draws);

    public override void DrawDurable(Rng rng, Span<double> draws) => Draw(DurableSampler, rng, draws);

    public sealed override void Reset()
    {
        KeepsRoot = false;
        Array.Clear(_means);
        Array.Clear(_covariance);
        for (var i = 0; i < _size; i++)
            _covariance[(i * _size) + i] = 1;
        ForgetFactors();
    }

    public void Save(Span<double> state)
    {
        _means.CopyTo(state);
        _covariance.CopyTo(state[_size..]);
        if (KeepsRoot)
            state[_size] = Math.Max(MinMarkedEntry, RootScale * _covariance[0]);
    }

    public void Load(ReadOnlySpan<double> state)
    {
        state[.._size].CopyTo(_means);
        state[_size..].CopyTo(_covariance);
        KeepsRoot = _covariance[0] >= MinMarkedEntry;
        if (KeepsRoot)
            _covariance[0] /= RootScale;
        ForgetFactors();
    }

    /// <summary>Conditions on the mean of a given number of rewards.</summary>
    public abstract void Update(int arm, double reward, double count);

    /// <summary>Changes the sum of the rewards that it has learned for an arm's present features.</summary>
    public abstract void Revise(int arm, double change);

    /// <summary>The prior correlation between an arm's predictor now and a given number of steps later.</summary>
    public double Correlation(int arm, double steps)
    {
        var row = Design.Row(arm);
        var covariance = 0.0;
        for (var i = 0; i < row.Length; i++)
            covariance += row[i] * row[i] * Math.Pow(Design.Gammas[i], steps);
        var variance = Design.PriorVariance(arm);
        return variance > 0 ? covariance / variance : 1;
    }

    public override void Present(ReadOnlySpan<double> features)
    {
        if (features.Length != ArmCount * _size)
            throw new ArgumentException($"Give {_size} features for each of the {ArmCount} arms.", nameof(features));
        foreach (var feature in features)
        {
            if (!(Math.Abs(feature) <= Limits.Reward))
                throw new ArgumentOutOfRangeException(nameof(features), feature, "A feature must be from -1e12 to 1e12.");
        }

        // Future rewards are modelled with the model's own features, so that sampler is built before they are first
        // replaced.
        if (!Design.RedrawsFeatures)
            _ = DurableSampler;
        Design.Set(features);
    }

    internal sealed override void DrawScores(Rng rng, Span<double> draws, bool durable) =>
        Draw(durable ? DurableSampler : _thompsonSampler, rng, draws);

    internal sealed override bool TryCopy(Belief source)
    {
        _copied ??= new double[StateSize];
        ((FeatureBelief)source).Save(_copied);
        Load(_copied);
        return true;
    }

    protected internal override void UpdateTotal(int arm, long count, double mean, double spread) => Update(arm, mean, count);

    protected internal sealed override void Update(int arm, double reward) => Update(arm, reward, count: 1);

    // μ′ = Aμ and Σ′ = AΣA + I − A², with A = diag γ. In this form the prior is a fixed point to the last bit.
    protected internal override void Drift(double steps)
    {
        ForgetFactors();
        var kept = Design.Gammas;
        if (steps != 1)
        {
            for (var i = 0; i < _size; i++)
                _kept[i] = Math.Pow(kept[i], steps);
            kept = _kept;
        }

        if (KeepsRoot)
        {
            Root.Drift(kept);
            for (var i = 0; i < kept.Length; i++)
                _means[i] *= kept[i];
            return;
        }

        for (var i = 0; i < kept.Length; i++)
        {
            var row = _covariance.AsSpan(i * kept.Length, kept.Length);
            var share = kept[i];
            var variance = row[i];
            _means[i] *= share;
            for (var j = 0; j < row.Length; j++)
                row[j] *= share * kept[j];
            row[i] = variance + ((1 - (share * share)) * (1 - variance));
        }
    }

    public sealed override void Load(int index, in PosteriorView posterior) => Load(posterior.State);

    /// <summary>Switches for good to the root of Σ, if an update of this arm would leave Σ too few digits.</summary>
    protected void PrepareUpdate(int arm)
    {
        if (KeepsRoot || !NeedsRoot(Design.PriorVariance(arm), ObservationNoise))
            return;
        Root.TakeRoot();
        KeepsRoot = true;
    }

    /// <summary>Returns φᵀΣφ, and keeps u = Σφ for <see cref="Shift"/>. Only rounding could make it negative.</summary>
    protected double Project(int arm)
    {
        var row = Design.Row(arm);
        if (KeepsRoot)
            return Root.Project(row, _direction);

        Dense.Multiply(_covariance, row, _direction);
        return Math.Abs(Dense.Dot(row, _direction));
    }

    /// <summary>μ += step·u and Σ −= shrink·uuᵀ, which stays symmetric to the last bit.</summary>
    /// <param name="step">The step.</param>
    /// <param name="shrink">1/(φᵀΣφ + R).</param>
    /// <param name="noise">R, the variance of the observation.</param>
    protected void Shift(double step, double shrink, double noise)
    {
        ForgetFactors();
        var direction = _direction;
        if (KeepsRoot)
        {
            for (var i = 0; i < direction.Length; i++)
                _means[i] += step * direction[i];
            if (double.IsFinite(noise))
                Root.Condition(noise);
            return;
        }

        for (var i = 0; i < direction.Length; i++)
        {
            var row = _covariance.AsSpan(i * direction.Length, direction.Length);
            var along = direction[i];
            _means[i] += step * along;
            for (var j = 0; j < row.Length; j++)
                row[j] -= shrink * (along * direction[j]);
        }
    }

    private void ForgetFactors()
    {
        _thompsonSampler.IsFactored = false;
        _durableSampler?.IsFactored = false;
    }

    private void Draw(PreposteriorSampler sampler, Rng rng, Span<double> draws)
    {
        var states = _direction;
        for (var i = 0; i < states.Length; i++)
            states[i] = _means[i];
        if (KeepsRoot)
            Root.AddDraw(rng, states);
        else
            sampler.Move(rng, states);
        for (var arm = 0; arm < ArmCount; arm++)
            draws[arm] = Design.Predict(arm, states);
    }
}
