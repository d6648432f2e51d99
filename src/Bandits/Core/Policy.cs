namespace PsOrleans.Bandits;

/// <summary>
/// Describes a rule for choosing arms. An <see cref="Agent"/> runs that rule on one bandit. A policy of your own derives from
/// this record and carries a <see cref="KindAttribute"/>.
/// </summary>
[Shorthand(nameof(Kind))]
public abstract record Policy
{
    /// <summary>The policy's name in results. Defaults to its kind.</summary>
    public string? Name { get; init; }

    /// <summary>The word for this policy in a description, such as <c>ps</c>.</summary>
    public string Kind => KindAttribute.Of(GetType());

    /// <summary>What results and messages call it.</summary>
    internal string DisplayName => Name ?? Kind;

    /// <summary>How sweeps made it, if they did. It is no part of its description.</summary>
    internal PolicySweep? Sweep { get; init; }

    /// <summary>Makes an agent that has seen nothing yet.</summary>
    /// <param name="model">The bandit to play.</param>
    /// <param name="seed">Makes the agent's choices repeatable. By default they are not.</param>
    /// <param name="horizon">How many steps will be played, for the policies that tune themselves to it.</param>
    /// <exception cref="BadInputException">The model or the policy is not valid, or they do not go together.</exception>
    public Agent CreateAgent(Model model, long? seed = null, long? horizon = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        model.Check();
        new Field("arms").Require(model.ArmCount > 0, "there are none. List the arms.");
        new Field("horizon").RequireBetween(horizon, 1, Limits.Horizon);
        var setting = new Setting(model, horizon ?? model.Length);
        var agent = Resolve(setting, default).Create(setting);
        agent.Start(seed ?? Random.Shared.NextInt64(), trial: 0);
        return agent;
    }

    /// <summary>Checks the parameters, and returns this policy with those that were left out filled in.</summary>
    protected internal virtual Policy Resolve(Setting setting, Field at) => this;

    /// <summary>Makes an agent from a policy that <see cref="Resolve"/> returned.</summary>
    protected internal abstract Agent Create(Setting setting);
}

/// <summary>The problem that a policy is set up for: the bandit's model and the horizon.</summary>
/// <param name="Model">The bandit.</param>
/// <param name="Horizon">How many steps will be played, where that is known.</param>
public sealed record Setting(Model Model, long? Horizon);
