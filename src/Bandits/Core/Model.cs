using System.Text.Json.Nodes;

namespace PsOrleans.Bandits;

/// <summary>
/// Describes a bandit: its arms and how their rewards drift. The same record serves as an experiment's environment
/// and as a policy's assumption. A model of your own derives from it and carries a <see cref="KindAttribute"/>.
/// </summary>
[Shorthand(nameof(Kind))]
public abstract record Model
{
    /// <summary>The environment's name in results. Defaults to the model's kind.</summary>
    public string? Name { get; init; }

    /// <summary>Whether higher or lower rewards are better.</summary>
    public Goal Goal { get; init; }

    /// <summary>
    /// The seed of one fixed sample path of the true means, which every trial then shares. Rewards still vary from trial to
    /// trial.
    /// </summary>
    public long? Path { get; init; }

    /// <summary>
    /// In an experiment, how many steps after a decision its reward reaches the policy. Defaults to 0.
    /// </summary>
    public int? Delay { get; init; }

    /// <summary>In an experiment, rewards are delivered in batches, once in this many steps. Defaults to 1.</summary>
    public int? Batch { get; init; }

    /// <summary>The values that a sweep gave this environment, by field. They label its cells and change nothing.</summary>
    public IReadOnlyDictionary<string, JsonNode?>? Swept { get; init; }

    /// <summary>The word for this model in a description, such as <c>ar1</c>.</summary>
    public string Kind => KindAttribute.Of(GetType());

    /// <summary>How many arms there are.</summary>
    public abstract int ArmCount { get; }

    /// <summary>How many steps the model describes, where that is finite.</summary>
    public virtual long? Length => null;

    /// <summary>Whether <see cref="CreateEnvironment"/> is supported.</summary>
    public virtual bool HasEnvironment => true;

    /// <summary>Whether <see cref="CreateBelief"/> is supported.</summary>
    public virtual bool HasBelief => false;

    /// <summary>
    /// Whether the belief is the exact posterior of the environment, which hindsight and foresight regret need.
    /// </summary>
    public virtual bool IsExact => false;

    /// <summary>The lowest and the highest reward, where rewards are bounded.</summary>
    public virtual (double Low, double High)? RewardRange => null;

    /// <summary>
    /// Raise it whenever a change alters this model's results, so that no run mixes the old and the new. Stored runs of other
    /// models can still resume. A run has the highest revision of its models, so a new one must exceed those of all models.
    /// </summary>
    internal virtual int Revision => 1;

    /// <summary>The same, for the policies that read <see cref="Belief.DurableVariance"/>.</summary>
    internal virtual int DurableVarianceRevision => Revision;

    /// <summary>What results and messages call it.</summary>
    internal string DisplayName => Name ?? Kind;

    /// <summary>Whether a reward may reach the policy after its next decision.</summary>
    internal bool HasLateRewards => Delay > 0 || Batch > 1;

    /// <summary>The most steps that a trial may have.</summary>
    internal virtual long MaxHorizon => Limits.Horizon;

    /// <summary>Whether its steps come with named contexts.</summary>
    internal virtual bool HasContexts => false;

    /// <summary>What a Bayesian policy assumes of it by default, if it has no belief of its own.</summary>
    internal Model DefaultAssumption => HasContexts ? new ContextualModel() : Catalog.DefaultModel;

    /// <summary>The work of one policy's step, in units of a plain arm's.</summary>
    internal virtual long StepCost => ArmCount;

    /// <summary>Whether the belief takes only rewards from 0 to 1.</summary>
    internal virtual bool NeedsUnitRewards => false;

    /// <summary>The arms' names, in order. Unnamed arms are "1", "2" and so on.</summary>
    public virtual IReadOnlyList<string> ArmNames() => [.. Enumerable.Range(0, ArmCount).Select(Arm.DefaultName)];

    /// <summary>Creates the environment that simulates this model.</summary>
    public virtual BanditEnvironment CreateEnvironment() => throw new NotSupportedException($"{Kind} cannot be simulated.");

    /// <summary>Makes a belief that has seen nothing yet.</summary>
    /// <param name="future">Options for predictive sampling's draws. By default they look ahead without limit.</param>
    public virtual Belief CreateBelief(Future future = default) => throw new NotSupportedException($"{Kind} has no belief.");

    /// <summary>
    /// Dynamic regret less foresight regret, per step, or null where it is not known. It is the same for every policy.
    /// </summary>
    public virtual Estimate? ForesightGap() => null;

    /// <summary>
    /// The same prior and noise with no drift, which <c>naive-ts</c> assumes, or null if there is no such model.
    /// </summary>
    public virtual Model? WithoutDrift() => null;

    /// <summary>How much the means are expected to move over a horizon, or null where that is not known.</summary>
    public virtual Variation? VariationOver(long horizon) => null;

    /// <summary>Checks the description.</summary>
    /// <param name="at">The model's path in a description, for error messages.</param>
    /// <exception cref="BadInputException">A parameter is missing or not valid.</exception>
    public void Check(Field at = default)
    {
        at["name"].RequireName(Name);
        at["delay"].RequireBetween(Delay, 0, Limits.Window);
        at["batch"].RequireBetween(Batch, 1, Limits.Window);
        CheckParameters(at);
    }

    /// <summary>This model as a policy's assumption about a bandit, with what it left out taken from that bandit.</summary>
    internal virtual Model AssumedOn(Model bandit) => this;

    /// <summary>Checks that a policy can assume this model for a bandit. The caller checks the number of arms.</summary>
    internal virtual void CheckAssumedOn(Model bandit, Field at)
    {
    }

    /// <summary>Checks this model's own parameters, with the methods of <see cref="Field"/>.</summary>
    protected abstract void CheckParameters(Field at);
}
