using System.Text.Json.Nodes;

namespace PsOrleans.Bandits;

/// <summary>An arm of a <see cref="ContextualModel"/>.</summary>
public sealed record ContextualArm : Arm
{
    /// <summary>
    /// What is known of the arm, by name, such as its topic or its length. Arms with similar features share what is learned.
    /// </summary>
    public JsonObject? Features { get; init; }
}

/// <summary>
/// Learns which arm suits which context, from named values that need no scaling. It finds out which fields matter, how fast each
/// drifts, and whether rewards are clicks or amounts. A policy can assume it, but it cannot be simulated.
/// </summary>
[Kind("contextual")]
public sealed record ContextualModel : Model, IServedModel
{
    /// <summary>The arms. They may be left out in a policy's assumption, which then has the environment's.</summary>
    public IReadOnlyList<ContextualArm>? Arms { get; init; }

    /// <inheritdoc/>
    public override int ArmCount => Arms?.Total() ?? 0;

    /// <inheritdoc/>
    public override bool HasEnvironment => false;

    /// <inheritdoc/>
    public override bool HasBelief => true;

    IReadOnlyList<Arm> IServedModel.ListedArms => Arms ?? [];

    Type IServedModel.ArmType => typeof(ContextualArm);

    bool IServedModel.TakesNamedContext => true;

    IReadOnlyList<JsonObject?> IServedModel.ListedFeatures => Arms?.Expand(arm => arm.Features) ?? [];

    bool IServedModel.HasJointPosterior => true;

    /// <inheritdoc/>
    public override IReadOnlyList<string> ArmNames() => Arms?.Names() ?? [];

    /// <inheritdoc/>
    public override Belief CreateBelief(Future future = default) =>
        new ContextualBelief(ArmCount, new ContextualFilter(isWallClock: false), future, listed: ListedValues());

    Model IServedModel.WithArms(IEnumerable<Arm> arms) =>
        this with { Arms = arms.Cast<ContextualArm>().ToList() is [_, ..] listed ? listed : null };

    // The posterior knows an arm only by the name and the features that come with each reward.
    Model IServedModel.PosteriorModel(Arm arm) => this with { Arms = null };

    IPosteriorFilter IServedModel.CreateFilter(bool isWallClock) => new ServedContextualFilter(isWallClock);

    ServedBelief IServedModel.CreateServedBelief(Future future, TrafficForecast traffic) => new ContextualBelief(
        Math.Max(1, ArmCount), new ContextualFilter(traffic.SecondsPerStep is not null), future, traffic.SecondsPerStep ?? 1);

    ContextEncoder IServedModel.CreateContextEncoder(ArmLookup arms) =>
        new NamedContextEncoder(arms, ((IServedModel)this).ListedFeatures);

    /// <summary>Each arm's name and then its features, by its index.</summary>
    internal FieldValue[][] ListedValues()
    {
        var features = Arms?.Expand(arm => NamedContextEncoder.Read(arm.Features, default)) ?? [];
        return [.. ArmNames().Select((name, index) => (FieldValue[])[FieldValue.OfArm(name), .. features[index]])];
    }

    internal override Model AssumedOn(Model bandit) =>
        Arms is null ? this with { Arms = [.. bandit.ArmNames().Select(name => new ContextualArm { Name = name })] } : this;

    /// <inheritdoc/>
    protected override void CheckParameters(Field at)
    {
        var values = 0L;
        void CheckFeatures(ContextualArm arm, Field field) =>
            values += (arm.Count ?? 1L) * (1 + NamedContextEncoder.Read(arm.Features, field["features"]).Count);

        Arms?.Check(at["arms"], CheckFeatures);
        at["arms"].RequireAtMost(values, ContextLimits.PairsPerDecision, "names and features, over all arms");
    }
}
