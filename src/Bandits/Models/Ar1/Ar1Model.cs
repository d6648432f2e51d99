namespace PsOrleans.Bandits;

/// <summary>Arms whose means drift smoothly, each as a Gaussian AR(1) process seen through Gaussian noise.</summary>
[Kind("ar1")]
public sealed record Ar1Model : Model, IServedModel
{
    /// <summary>The arms.</summary>
    public required IReadOnlyList<Ar1Arm> Arms { get; init; }

    /// <summary>
    /// The lowest and the highest reward. The environment clips rewards to them, but the belief does not model the clipping.
    /// </summary>
    public IReadOnlyList<double>? Clip { get; init; }

    /// <inheritdoc/>
    public override int ArmCount => Arms.Total();

    /// <inheritdoc/>
    public override bool HasBelief => true;

    /// <inheritdoc/>
    public override bool IsExact => Clip is null;

    /// <inheritdoc/>
    public override (double Low, double High)? RewardRange => Clip is [var low, var high] ? (low, high) : null;

    IReadOnlyList<Arm> IServedModel.ListedArms => Arms;

    internal override int Revision => Clip is null ? 1 : 3;

    /// <inheritdoc/>
    public override IReadOnlyList<string> ArmNames() => Arms.Names();

    /// <inheritdoc/>
    public override BanditEnvironment CreateEnvironment() => new Ar1Environment(ArmParameters(default), RewardRange);

    /// <inheritdoc/>
    public override Belief CreateBelief(Future future = default) => new Ar1Belief(ArmParameters(future));

    /// <inheritdoc/>
    public override Estimate? ForesightGap()
    {
        if (!IsExact)
            return null;
        var arms = ArmParameters(default);
        var dynamic = Gaussian.ExpectedMax(arms.Select(arm => (Goal.Sign() * arm.Mean, arm.Sd)));
        var foresight = Gaussian.ExpectedMax(arms.Select(arm => (Goal.Sign() * arm.Mean, arm.DurableSd(arm.Variance))));
        return new Estimate(dynamic - foresight, 0);
    }

    /// <inheritdoc/>
    public override Model WithoutDrift() => this with { Arms = [.. Arms.Select(arm => arm with { Gamma = 1, HalfLife = null })] };

    /// <inheritdoc/>
    public override Variation? VariationOver(long horizon)
    {
        // θ′ − θ has the variance 2v(1 − γ).
        var jump = Gaussian.ExpectedMaxAbs(ArmParameters(default).Select(arm => arm.Sd * Math.Sqrt(2 * (1 - arm.Gamma))));
        return Variation.OfEveryStep(jump, horizon);
    }

    Model IServedModel.WithArms(IEnumerable<Arm> arms) => this with { Arms = [.. arms.Cast<Ar1Arm>()] };

    void IServedModel.CheckForWallClock(Field at)
    {
        foreach (var (index, arm) in Arms.Index())
            Persistence.CheckForWallClock(at["arms"][index], "gamma", arm.Gamma, arm.HalfLife);
    }

    // The belief ignores clipping.
    Model IServedModel.PosteriorModel(Arm arm) => this with { Arms = [(Ar1Arm)arm with { Name = null }], Clip = null };

    IPosteriorFilter IServedModel.CreateFilter(bool isWallClock) => new ServedAr1Filter(ArmParameters(default).Single());

    ServedBelief IServedModel.CreateServedBelief(Future future, TrafficForecast traffic)
    {
        var arms = Arms.Select(arm => arm with { HalfLife = arm.HalfLife / (traffic.SecondsPerStep ?? 1) });
        var inSteps = this with { Arms = [.. arms] };
        return new Ar1Belief(inSteps.ArmParameters(future));
    }

    internal Ar1Parameters[] ArmParameters(Future future) => Arms.Expand(arm =>
        new Ar1Parameters(arm.Mean, Persistence.Of(arm.Gamma, arm.HalfLife), arm.Sd, arm.Noise, future.Lookahead));

    /// <inheritdoc/>
    protected override void CheckParameters(Field at)
    {
        Arms.Check(at["arms"], (arm, field) =>
        {
            field["mean"].RequireBetween(arm.Mean, -Limits.Reward, Limits.Reward);
            Persistence.Check(field, "gamma", arm.Gamma, arm.HalfLife);
            field["sd"].RequireBetween(arm.Sd, 0, Limits.Reward);
            field["noise"].RequireBetween(arm.Noise, 0, Limits.Reward);
        });
        at["clip"].RequireRange(Clip);
    }
}

/// <summary>An arm of an <see cref="Ar1Model"/>: θ' = c + γ(θ − c) + N(0, v(1 − γ²)), and reward = θ + N(0, σ²).</summary>
public sealed record Ar1Arm : Arm
{
    /// <summary>The long-run mean, c.</summary>
    public double Mean { get; init; }

    /// <summary>The share of a deviation that is left after one step, γ: 0 is white noise, and 1 never drifts.</summary>
    public double? Gamma { get; init; }

    /// <summary>The steps after which half of a deviation is left. Give this or <see cref="Gamma"/>.</summary>
    public double? HalfLife { get; init; }

    /// <summary>The long-run standard deviation of the arm's mean, √v.</summary>
    public required double Sd { get; init; }

    /// <summary>The standard deviation of a reward around the arm's current mean, σ.</summary>
    public required double Noise { get; init; }
}
