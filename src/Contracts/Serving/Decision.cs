using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using PsOrleans.Bandits;

namespace PsOrleans.Contracts;

/// <summary>A request for an agent to choose an arm.</summary>
[GenerateSerializer, Immutable, Alias("decision-request")]
public sealed record DecisionRequest
{
    /// <summary>Your own id for the decision. Repeating it returns the first answer. By default the server makes one.</summary>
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

    /// <summary>For the model contextual, asks for a ranking of this many arms, or of all if fewer are on offer.</summary>
    [Id(6)]
    public int? Count { get; init; }

    [Id(4)]
    internal string? ContextJson { get; private init; }

    [Id(5)]
    internal string? NamedFeaturesJson { get; private init; }

    internal int JsonLength => (ContextJson?.Length ?? 0) + (NamedFeaturesJson?.Length ?? 0);
}

/// <summary>An agent's choice. It is stored before it is returned.</summary>
/// <param name="Id">Identifies the decision when you report its reward.</param>
/// <param name="Arm">The arm to play.</param>
/// <param name="Probability">The probability with which that arm was chosen, including any minimum probability.</param>
[GenerateSerializer, Immutable, Alias("decision")]
public sealed record Decision([property: Id(0)] string Id, [property: Id(1)] string Arm, [property: Id(2)] double Probability)
{
    /// <summary>
    /// If the request had a count, the decision for each slot, starting with this one. Each has its own id and reward. Its
    /// probability is conditional on the slots above it.
    /// </summary>
    [Id(3), JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<Decision>? Ranking { get; init; }
}
