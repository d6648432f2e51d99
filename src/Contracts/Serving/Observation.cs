using System.Text.Json.Nodes;
using PsOrleans.Bandits;

namespace PsOrleans.Contracts;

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

    /// <summary>
    /// When it was played, for an agent on the wall clock. It cannot be before the agent's last step. Defaults to now.
    /// </summary>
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
