using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using PsOrleans.Bandits;

namespace PsOrleans.Contracts;

/// <summary>Asks an agent to choose an arm.</summary>
[GenerateSerializer, Immutable, Alias("decision-request")]
public sealed record DecisionRequest
{
    /// <summary>Your own name for the decision. A repeated one returns the first answer. By default one is made.</summary>
    [Id(0)]
    public string? Id { get; init; }

    /// <summary>The arms to choose among. Defaults to all. The model contextual also takes arms that it has never seen.</summary>
    [Id(1)]
    public IReadOnlyList<string>? Arms { get; init; }

    /// <summary>Each arm's features for this decision, in place of those that it was listed with.</summary>
    [Id(2)]
    public IReadOnlyDictionary<string, IReadOnlyList<double>>? Features { get; init; }

    /// <summary>Who the decision is for, such as a visitor. A subject that still has a decision gets that one again.</summary>
    [Id(3)]
    public string? Subject { get; init; }

    /// <summary>
    /// What else is known, such as <c>{"device": "phone", "age": 34}</c>. It is logged, and the model contextual learns from it.
    /// </summary>
    public JsonObject? Context
    {
        get => JsonText.Read(ContextJson);
        init => ContextJson = JsonText.Write(value);
    }

    /// <summary>For the model contextual, an object of named features for each arm that has any, by the arm's name.</summary>
    [NamedFormOf(nameof(Features))]
    public JsonObject? NamedFeatures
    {
        get => JsonText.Read(NamedFeaturesJson);
        init => NamedFeaturesJson = JsonText.Write(value);
    }

    /// <summary>For the model contextual, asks for a ranking of so many arms, or of all if fewer are on offer.</summary>
    [Id(6)]
    public int? Count { get; init; }

    [Id(4)]
    internal string? ContextJson { get; private init; }

    [Id(5)]
    internal string? NamedFeaturesJson { get; private init; }

    internal int JsonLength => (ContextJson?.Length ?? 0) + (NamedFeaturesJson?.Length ?? 0);
}

/// <summary>An agent's choice, which is stored.</summary>
/// <param name="Id">Names the decision when its reward is reported.</param>
/// <param name="Arm">The arm to play.</param>
/// <param name="Probability">The probability with which that arm was chosen, floor included.</param>
[GenerateSerializer, Immutable, Alias("decision")]
public sealed record Decision([property: Id(0)] string Id, [property: Id(1)] string Arm, [property: Id(2)] double Probability)
{
    /// <summary>
    /// Where a count was asked for, the decision for each slot, this one first. Each has its own id and reward, and its
    /// probability is given the slots above it.
    /// </summary>
    [Id(3), JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<Decision>? Ranking { get; init; }
}

/// <summary>What a decision earned.</summary>
[GenerateSerializer, Immutable, Alias("reward")]
public sealed record Reward
{
    /// <summary>The decision's id. Give this or the subject.</summary>
    [Id(0)]
    public string Decision { get; init; } = "";

    /// <summary>The subject whose latest decision earned it.</summary>
    [Id(2)]
    public string? Subject { get; init; }

    /// <summary>
    /// Your own name for the reward, such as an order's number. Repeated for one subject or decision, it counts once.
    /// </summary>
    [Id(3)]
    public string? Id { get; init; }

    /// <summary>The reward.</summary>
    [Id(1)]
    public required double Value { get; init; }
}

/// <summary>What became of a reported reward.</summary>
[GenerateSerializer, Alias("reward-status")]
public enum RewardStatus
{
    /// <summary>It is stored, and counts at its decision's time.</summary>
    Accepted = 0,

    /// <summary>The decision already has a reward, which stands, or has had this very one.</summary>
    Duplicate = 1,

    /// <summary>The decision's window had closed. The reward is logged, and not learned from.</summary>
    Late = 2,

    /// <summary>There is no such decision or subject, or retention has pruned it.</summary>
    Unknown = 3,
}

/// <summary>
/// A reward that came from no decision of this agent, such as one from past data, or the total of many. Each reward is one step.
/// </summary>
[GenerateSerializer, Immutable, Alias("observation")]
public sealed record Observation
{
    /// <summary>The arm that was played.</summary>
    [Id(0)]
    public required string Arm { get; init; }

    /// <summary>Its reward. A total has none.</summary>
    [Id(1)]
    public double Value { get; init; } = double.NaN;

    /// <summary>For a total, how many plays it covers. Neighbouring totals with the same time, or none, are one period.</summary>
    [Id(4)]
    public long? Count { get; init; }

    /// <summary>For a total, the sum of their rewards.</summary>
    [Id(5)]
    public double? Sum { get; init; }

    /// <summary>For a total, the sum of their squared rewards. Without it the rewards were 0 or 1.</summary>
    [Id(6)]
    public double? SumOfSquares { get; init; }

    /// <summary>When, on the wall clock. It cannot be before the agent's last step. Defaults to now.</summary>
    [Id(2)]
    public DateTimeOffset? At { get; init; }

    /// <summary>The arm's features then, in place of those that it was listed with.</summary>
    [Id(3)]
    public IReadOnlyList<double>? Features { get; init; }

    /// <summary>For the model contextual, the arm's named features then.</summary>
    [NamedFormOf(nameof(Features))]
    public JsonObject? NamedFeatures
    {
        get => JsonText.Read(NamedFeaturesJson);
        init => NamedFeaturesJson = JsonText.Write(value);
    }

    /// <summary>What else was known then. The model contextual learns from it.</summary>
    public JsonObject? Context
    {
        get => JsonText.Read(ContextJson);
        init => ContextJson = JsonText.Write(value);
    }

    [Id(7)]
    internal string? NamedFeaturesJson { get; private init; }

    [Id(8)]
    internal string? ContextJson { get; private init; }

    internal int JsonLength => (ContextJson?.Length ?? 0) + (NamedFeaturesJson?.Length ?? 0);
}

/// <summary>Observations, oldest first. All are stored, or none.</summary>
[GenerateSerializer, Immutable, Alias("observation-batch")]
internal sealed record ObservationBatch
{
    /// <summary>Names the batch, so that sending it again changes nothing.</summary>
    [Id(0)]
    public string? Id { get; init; }

    /// <summary>The observations.</summary>
    [Id(1)]
    public required IReadOnlyList<Observation> Observations { get; init; }
}
