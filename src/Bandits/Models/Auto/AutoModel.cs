namespace PsOrleans.Bandits;

/// <summary>
/// A model with no parameters, which learns each arm's level, noise and half-life from the rewards. Its choices do not depend on
/// the rewards' unit or offset. A policy can assume it, but it cannot be simulated.
/// </summary>
[Kind("auto")]
public sealed record AutoModel : Model, IServedModel
{
    // An arm's filters take 2.4 kB.
    internal const int MaxArms = 10_000;

    /// <summary>The arms. They may be left out in a policy's assumption, which then has the environment's.</summary>
    public IReadOnlyList<Arm>? Arms { get; init; }

    /// <inheritdoc/>
    public override int ArmCount => Arms?.Total() ?? 0;

    /// <inheritdoc/>
    public override bool HasEnvironment => false;

    /// <inheritdoc/>
    public override bool HasBelief => true;

    internal override int Revision => 2;

    IReadOnlyList<Arm> IServedModel.ListedArms => Arms ?? [];

    bool IServedModel.HasJointPosterior => true;

    /// <inheritdoc/>
    public override IReadOnlyList<string> ArmNames() => Arms?.Names() ?? [];

    /// <inheritdoc/>
    public override Belief CreateBelief(Future future = default)
    {
        var belief = new AutoBelief(ArmCount, FilterGrid.For(future));
        belief.Reset();
        return belief;
    }

    Model IServedModel.WithArms(IEnumerable<Arm> arms) => this with { Arms = [.. arms] };

    IPosteriorFilter IServedModel.CreateFilter(bool isWallClock) => new ServedAutoFilter();

    (double[] State, double[]?[] ArmStates) IServedModel.JoinArmPosteriors(
        IReadOnlyList<(double[]? State, double At)> arms, double firstAt) => FirstFormat.Convert(arms, firstAt);

    ServedBelief IServedModel.CreateServedBelief(Future future, TrafficForecast traffic) =>
        new AutoBelief(ArmCount, FilterGrid.For(future)) { TimePerDecision = traffic.SecondsPerStep ?? 1 };

    internal override Model AssumedOn(Model bandit) =>
        Arms is null ? this with { Arms = [new Arm { Count = bandit.ArmCount }] } : this;

    internal override void CheckAssumedOn(Model bandit, Field at) => at.RequireAtMost(bandit.ArmCount, MaxArms, "arms for auto");

    /// <inheritdoc/>
    protected override void CheckParameters(Field at)
    {
        Arms?.Check(at["arms"], (_, _) => { });
        at["arms"].RequireAtMost(ArmCount, MaxArms, "arms");
    }
}
