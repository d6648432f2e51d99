namespace PsOrleans.Bandits;

/// <summary>
/// The paper's modulated Bernoulli bandit. Rewards are 0 or 1, and at random times an arm's mean is redrawn from its prior.
/// </summary>
[Kind("modulated")]
public sealed record ModulatedModel : Model, IServedModel
{
    /// <summary>The arms.</summary>
    public required IReadOnlyList<ModulatedArm> Arms { get; init; }

    /// <inheritdoc/>
    public override int ArmCount => Arms.Total();

    /// <inheritdoc/>
    public override bool HasBelief => true;

    /// <inheritdoc/>
    public override bool IsExact => true;

    /// <inheritdoc/>
    public override (double Low, double High)? RewardRange => (0, 1);

    IReadOnlyList<Arm> IServedModel.ListedArms => Arms;

    bool IServedModel.IsSlowToPrepare => true;

    internal override bool NeedsUnitRewards => true;

    internal override int DurableVarianceRevision => 3;

    /// <inheritdoc/>
    public override IReadOnlyList<string> ArmNames() => Arms.Names();

    /// <inheritdoc/>
    public override BanditEnvironment CreateEnvironment() =>
        new ModulatedEnvironment(Arms.Expand(arm => new ModulatedParameters(arm)));

    /// <inheritdoc/>
    public override Belief CreateBelief(Future future = default) => new ModulatedBelief(ArmParameters(future));

    /// <inheritdoc/>
    public override Model WithoutDrift() =>
        this with { Arms = [.. Arms.Select(arm => arm with { Redraw = 0, HalfLife = null })] };

    /// <inheritdoc/>
    public override Estimate? ForesightGap()
    {
        var sign = Goal.Sign();
        var poolSize = PoolSize();
        double Best(Func<ModulatedParameters, IEnumerable<(double Value, double Probability)>> atomsOf) =>
            Discrete.ExpectedMax(DistinctArms().Select(kind =>
            {
                var atoms = atomsOf(new ModulatedParameters(kind.Key, null, poolSize));
                return (atoms.Select(atom => (sign * atom.Value, atom.Probability)), kind.Value);
            }));
        return new Estimate(Best(parameters => parameters.TrueAtoms()) - Best(parameters => parameters.ForesightAtoms()), 0);
    }

    /// <inheritdoc/>
    public override Variation? VariationOver(long horizon)
    {
        var kinds = DistinctArms().Select(kind => (Parameters: new ModulatedParameters(kind.Key), Copies: kind.Value)).ToList();
        var unchanged = kinds.Aggregate(1.0, (all, kind) => all * Math.Pow(1 - kind.Parameters.ProbabilityOfChange, kind.Copies));
        var jump = Discrete.ExpectedMax(kinds.Select(kind => (kind.Parameters.JumpAtoms(), kind.Copies)));
        return new Variation((horizon - 1) * (1 - unchanged), (horizon - 1) * jump);
    }

    Model IServedModel.WithArms(IEnumerable<Arm> arms) => this with { Arms = [.. arms.Cast<ModulatedArm>()] };

    void IServedModel.CheckForWallClock(Field at)
    {
        foreach (var (index, arm) in Arms.Index())
            Persistence.CheckForWallClock(at["arms"][index], "redraw", arm.Redraw, arm.HalfLife);
    }

    IPosteriorFilter IServedModel.CreateFilter(bool isWallClock) =>
        new ServedModulatedFilter(InSteps(isWallClock ? 1 : null).ArmParameters(default).Single());

    ServedBelief IServedModel.CreateServedBelief(Future future, TrafficForecast traffic) =>
        new ModulatedBelief(InSteps(traffic.SecondsPerStep).ArmParameters(future, isServed: true));

    /// <inheritdoc/>
    protected override void CheckParameters(Field at)
    {
        Arms.Check(at["arms"], (arm, field) =>
        {
            arm.Prior.Check(field["prior"]);
            if (arm is not { Prior.Values.Count: 1, Redraw: null, HalfLife: null })
                Persistence.Check(field, "redraw", arm.Redraw, arm.HalfLife);
        });
        at["arms"].Require(
            PoolSize() >= MessagePool.MinSize,
            "these arms differ in too many priors and rates to prepare. "
            + "Let more of them share both, or use priors with fewer values.");
    }

    internal ModulatedParameters[] ArmParameters(Future future, bool isServed = false)
    {
        var poolSize = PoolSize();
        return Arms.Expand(arm => new ModulatedParameters(arm, future.Lookahead, poolSize) { SamplesVariance = isServed });
    }

    // Turns half-lives in seconds into steps of this length. With null they are in steps already.
    private ModulatedModel InSteps(double? secondsPerStep)
    {
        if (secondsPerStep is null)
            return this;

        var arms = Arms.Select(arm => arm with { HalfLife = arm.HalfLife / secondsPerStep, HasVariableStep = true });
        return this with { Arms = [.. arms] };
    }

    // The distinct pairs of prior and rate, each with its count of arms.
    private IEnumerable<KeyValuePair<ModulatedArm, int>> DistinctArms() => Arms
        .GroupBy(arm => DescriptionWriter.ToJson(arm with { Name = null, Count = null }))
        .Select(kind => KeyValuePair.Create(kind.First(), kind.ToList().Total()));

    // A served agent on the wall clock rebuilds its pools whenever its request rate changes, and requests wait for that. So its
    // Beta priors, whose supports are the largest, get the smallest pools.
    private int PoolSize()
    {
        var largest = MessagePool.MaxSize(DistinctArms().Select(kind => Support.SizeOf(kind.Key)));
        var rebuildsBetaPools = Arms.Any(arm => arm is { HasVariableStep: true, Prior.Beta: not null });
        return rebuildsBetaPools ? Math.Min(largest, MessagePool.MinSize) : largest;
    }
}

/// <summary>An arm of a <see cref="ModulatedModel"/>.</summary>
public sealed record ModulatedArm : Arm
{
    /// <summary>The distribution of the arm's probability of paying 1.</summary>
    public required Prior Prior { get; init; }

    /// <summary>The probability, q, that a step redraws it.</summary>
    public double? Redraw { get; init; }

    /// <summary>
    /// The number of steps within which it is redrawn with a probability of one half. Give this or <see cref="Redraw"/>.
    /// </summary>
    public double? HalfLife { get; init; }

    /// <summary>
    /// Whether the length of a step may change, in which case a Beta distribution's nodes must not depend on it.
    /// </summary>
    internal bool HasVariableStep { get; init; }

    internal double RedrawProbability => Redraw ?? (HalfLife is null ? 0 : 1 - Persistence.Of(null, HalfLife));
}
