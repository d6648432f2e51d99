using System.Text.Json.Serialization;

namespace PsOrleans.Contracts;

/// <summary>An agent as its next decision will see it.</summary>
[GenerateSerializer, Immutable, Alias("agent-state")]
public sealed record AgentState
{
    /// <summary>The agent's name.</summary>
    [Id(0)]
    public required string Name { get; init; }

    /// <summary>How many decisions it has made.</summary>
    [Id(1)]
    public required long Decisions { get; init; }

    /// <summary>How many rewards it has accepted.</summary>
    [Id(2)]
    public required long Rewards { get; init; }

    /// <summary>How many rewards it was given as observations, those in totals included.</summary>
    [Id(3)]
    public required long Observations { get; init; }

    /// <summary>
    /// Its arms, in the order in which they were added. For the model contextual their figures are averages over its recent
    /// requests, and the other arms that those offered follow.
    /// </summary>
    [Id(4)]
    public required IReadOnlyList<ArmState> Arms { get; init; }

    /// <summary>For the model contextual, the fields of its recent requests, those that matter most first.</summary>
    [Id(5), JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<FieldState>? Fields { get; init; }
}

/// <summary>What an agent believes of one arm.</summary>
[GenerateSerializer, Immutable, Alias("arm-state")]
public sealed record ArmState
{
    /// <summary>The arm's name.</summary>
    [Id(0)]
    public required string Name { get; init; }

    /// <summary>The estimate of its current mean reward, which is the posterior mean.</summary>
    [Id(1)]
    public required double Mean { get; init; }

    /// <summary>That estimate's uncertainty, which is the posterior standard deviation.</summary>
    [Id(2)]
    public required double Sd { get; init; }

    /// <summary>The part of that uncertainty that will still matter later. Predictive sampling explores only this.</summary>
    [Id(3)]
    public required double DurableSd { get; init; }

    /// <summary>The number of decisions in which a change in its reward fades by half, or null without drift.</summary>
    [Id(4)]
    public required double? HalfLife { get; init; }

    /// <summary>The same in seconds, on the wall clock.</summary>
    [Id(5)]
    public required double? HalfLifeSeconds { get; init; }

    /// <summary>Its probability in the next decision among all arms.</summary>
    [Id(6)]
    public required double Probability { get; init; }

    /// <summary>Whether requests offered it, though the agent does not list it.</summary>
    [Id(7), JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Unlisted { get; init; }
}

/// <summary>Some of a tenant's agents.</summary>
/// <param name="Agents">Their names, in the order of their UTF-8 bytes.</param>
/// <param name="Next">What to give as <c>after</c> for the next page, or null if this is the last.</param>
[GenerateSerializer, Immutable, Alias("agent-page")]
internal sealed record AgentPage([property: Id(0)] string[] Agents, [property: Id(1)] string? Next);
