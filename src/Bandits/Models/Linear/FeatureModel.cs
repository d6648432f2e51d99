namespace PsOrleans.Bandits;

/// <summary>
/// Arms whose mean rewards depend on their features φ and on shared weights α, which drift. So one arm's rewards give information
/// about the others.
/// </summary>
public abstract record FeatureModel : Model, IServedModel
{
    // The budget, in simulated steps times the work in each, for estimating a figure that has no closed form.
    private const int SamplingBudget = 1 << 23;
    private const int MinSamples = 100;

    // A step's work grows with the square of the weights, and a lookahead's with their cube.
    private const int MaxQuickWeights = 12;

    private protected FeatureModel()
    {
    }

    /// <summary>The weights, each an independent AR(1) process.</summary>
    public required IReadOnlyList<Weight> Weights { get; init; }

    /// <summary>The arms.</summary>
    public required IReadOnlyList<FeatureArm> Arms { get; init; }

    /// <summary>Whether the features change from step to step.</summary>
    public Contexts? Contexts { get; init; }

    /// <inheritdoc/>
    public override int ArmCount => Arms.Total();

    /// <inheritdoc/>
    public override bool HasBelief => true;

    IReadOnlyList<Arm> IServedModel.ListedArms => Arms;

    bool IServedModel.HasJointPosterior => true;

    bool IServedModel.HasSlowSteps => Weights.Count > MaxQuickWeights;

    /// <summary>The mean of ΦᵀΦ over the features that a server was given, from which it judges the future.</summary>
    internal double[]? SeenGram { get; init; }

    internal bool RedrawsFeatures => Contexts == Bandits.Contexts.Gaussian;

    private protected int Samples =>
        Math.Max(MinSamples, SamplingBudget / (Weights.Count * (ArmCount + (Weights.Count * Weights.Count))));

    /// <inheritdoc/>
    public override IReadOnlyList<string> ArmNames() => Arms.Names();

    /// <inheritdoc/>
    public override Model WithoutDrift() =>
        this with { Weights = [.. Weights.Select(weight => weight with { Gamma = 1, HalfLife = null })] };

    /// <inheritdoc/>
    public override Variation? VariationOver(long horizon)
    {
        var environment = CreateEnvironment();
        var rng = new Rng(0);
        var before = new double[ArmCount];
        var jump = Estimate.Of(Samples / 4, () =>
        {
            environment.Start(rng);
            environment.Means.CopyTo(before);
            environment.Advance(rng);
            return before.Index().Max(arm => Math.Abs(environment.Means[arm.Index] - arm.Item));
        }).Mean;
        return Variation.OfEveryStep(jump, horizon);
    }

    Model IServedModel.WithArms(IEnumerable<Arm> arms) => this with { Arms = [.. arms.Cast<FeatureArm>()] };

    // An arm with no features of its own takes them from each request.
    Model IServedModel.WithServingDefaults() =>
        Arms.Any(arm => arm.Features is null) ? this with { Contexts = Bandits.Contexts.Gaussian } : this;

    void IServedModel.CheckForWallClock(Field at)
    {
        foreach (var (index, weight) in Weights.Index())
            Persistence.CheckForWallClock(at["weights"][index], "gamma", weight.Gamma, weight.HalfLife);
    }

    // The posterior is stored in units of the weights' priors.
    string? IServedModel.ConflictWith(Model replacement)
    {
        static IEnumerable<(double, double)> Priors(FeatureModel model) =>
            model.Weights.Select(weight => (weight.Mean, weight.Sd));
        var keepsPriors = replacement is FeatureModel other && Priors(other).SequenceEqual(Priors(this));
        return keepsPriors ? null : "the agent's weights differ in their number, mean or sd";
    }

    Model IServedModel.PosteriorModel(Arm arm) => this with { Arms = [new FeatureArm()], Contexts = Bandits.Contexts.Gaussian };

    IPosteriorFilter IServedModel.CreateFilter(bool isWallClock) => new ServedFeatureFilter(CreateFeatureBelief(default));

    ServedBelief IServedModel.CreateServedBelief(Future future, TrafficForecast traffic)
    {
        var weights = Weights.Select(weight => weight with { HalfLife = weight.HalfLife / (traffic.SecondsPerStep ?? 1) });
        var inSteps = this with { Weights = [.. weights], SeenGram = traffic.ContextSummary };
        return inSteps.CreateFeatureBelief(future);
    }

    ContextEncoder IServedModel.CreateContextEncoder(ArmLookup arms) => new FeatureEncoder(this, arms);

    internal override void CheckAssumedOn(Model bandit, Field at)
    {
        if (bandit is FeatureModel { RedrawsFeatures: true, Weights.Count: var features })
            at["weights"].RequireOneEach(Weights.Count, features, "features in the environment");
        at["contexts"].Require(
            RedrawsFeatures == bandit is FeatureModel { RedrawsFeatures: true },
            "features must be drawn in both the assumption and the bandit, or in neither. Make them agree.");
    }

    /// <inheritdoc/>
    protected override void CheckParameters(Field at)
    {
        at["weights"].Require(Weights.Count > 0, "the list is empty. Give a weight for each feature.");
        at["weights"].RequireAtMost(Weights.Count, Limits.Features, "weights");
        foreach (var (index, weight) in Weights.Index())
        {
            at["weights"][index]["mean"].RequireBetween(weight.Mean, -Limits.Reward, Limits.Reward);
            Persistence.Check(at["weights"][index], "gamma", weight.Gamma, weight.HalfLife);
            at["weights"][index]["sd"].RequireBetween(weight.Sd, 0, Limits.Reward);
        }

        Arms.Check(at["arms"], (arm, field) =>
        {
            field.Require(arm.Features is not null || RedrawsFeatures, "'features' is missing. Add a number for each weight.");
            field["features"].RequireOneEach(arm.Features?.Count ?? Weights.Count, Weights.Count, "weights");
            field["features"].RequireEachBetween(arm.Features ?? [], -Limits.Reward, Limits.Reward);
        });
    }

    private protected abstract FeatureBelief CreateFeatureBelief(Future future);
}

/// <summary>How a <see cref="FeatureModel"/>'s features change.</summary>
public enum Contexts
{
    /// <summary>They stay as listed.</summary>
    Fixed,

    /// <summary>Every step draws each feature of each arm afresh from N(0, 1), in place of any that are listed.</summary>
    Gaussian,
}

/// <summary>A weight of a <see cref="FeatureModel"/>. It drifts as the mean of an <see cref="Ar1Arm"/> does.</summary>
public sealed record Weight
{
    /// <summary>The long-run mean.</summary>
    public double Mean { get; init; }

    /// <summary>The share of a deviation that is left after one step.</summary>
    public double? Gamma { get; init; }

    /// <summary>The steps after which half of a deviation is left. Give this or <see cref="Gamma"/>.</summary>
    public double? HalfLife { get; init; }

    /// <summary>The long-run standard deviation.</summary>
    public required double Sd { get; init; }
}

/// <summary>An arm of a <see cref="FeatureModel"/>.</summary>
public sealed record FeatureArm : Arm
{
    /// <summary>A number for each weight. It may be left out where <see cref="FeatureModel.Contexts"/> draws them.</summary>
    public IReadOnlyList<double>? Features { get; init; }
}
